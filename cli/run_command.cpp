// biota run
#include "base/error.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/interrupt.hpp"
#include "cli/ranks.hpp"
#include "cli/run_outputs.hpp"
#include "cli/summary.hpp"
#include "host/languages/languages.hpp"
#include "host/run/runner.hpp"

namespace biota::cli {
namespace {

/// Before any rank waits for another.
void check_for_splitting(const host::languages::ModelFile& file, const host::model::Request& request) {
  if (!file.language().can_be_split())
    throw Error("only automata can be split over ranks. `biota sweep` shares out many runs of a {} model",
                file.language().name());
  if (!file.is_checkpoint()) file.language().check(file.source(), {request.settings, request.seed, request.options});
}

int run_to_the_end(const RunArguments& arguments, const host::model::Language& language,
                   host::model::Simulation& simulation, const host::system::Stopwatch& since_start) {
  const BigInt steps = arguments.steps.value_or(host::run::usual_steps(simulation));
  const u64 plain_steps = std::min(steps, BigInt(host::model::most_plain_steps)).low_bits(64);
  auto recorders = make_recorders(arguments, language, simulation, plain_steps);
  const double setup_seconds = since_start.seconds();

  host::run::Outcome outcome;
  {
    ProgressBar progress(steps);
    const BigInt first_step = simulation.full_step();
    outcome = host::run::run_steps(simulation, steps, std::move(recorders), [&] {
      progress.update(simulation.full_step() - first_step, simulation.updates(), simulation.progress());
      return !interrupt_requested();
    });
  }
  for (const std::string& error : outcome.errors) report_error(Error("{}", error));
  if (!outcome.errors.empty()) return failure;
  if (outcome.interrupted) {
    report(fmt::format("biota: interrupted at step {}{}\n", simulation.full_step().text(),
                       arguments.save ? fmt::format("; to go on, run {}", arguments.save->string()) : ""));
  }
  print((arguments.json ? json_summary : plain_summary)(simulation, outcome.seconds, setup_seconds));
  return outcome.interrupted ? interrupted : success;
}

/// Every rank has the first one's seed, and only that one warns. `cluster` is null without MPI.
host::model::Request request_of_rank(const RunArguments& arguments, host::system::Cluster* cluster) {
  host::model::Request request = arguments.model.request;
  if (request.until) request.until->every = arguments.every.value_or(1);
  if (cluster == nullptr) return request;
  if (cluster->rank() != 0) request.warn = {};
  const u64 seed = std::stoull(cluster->broadcast(std::to_string(request.seed.value_or(0))));
  if (request.seed) request.seed = seed;
  return request;
}

}  // namespace

int run_command(const RunArguments& arguments) {
  const host::system::Stopwatch since_start;
  catch_interrupts();
  return on_every_rank(arguments.backend, [&](const std::shared_ptr<host::system::Cluster>& cluster,
                                              const host::device::BackendOptions& options) {
    const bool leads = !cluster || cluster->rank() == 0;
    host::model::Request request = request_of_rank(arguments, cluster.get());
    if (cluster) share_standard_input(*cluster, arguments.file, request);

    std::optional<host::languages::ModelFile> file;
    host::device::Backend backend;
    const std::optional<int> status = prepare_together(cluster, [&] {
      arguments.file.empty() ? file.emplace(request) : file.emplace(arguments.file, arguments.model.language);
      arguments.model.check_against(file->language());
      if (cluster) check_for_splitting(*file, request);
      if (leads) check_outputs(arguments, file->language(), file->is_checkpoint());
      backend = host::device::open_backend(options, request.warn);
    });
    if (status) return *status;
    if (cluster) backend.ranks = std::make_shared<host::device::RankGroup>(host::device::RankGroup{cluster});
    const std::unique_ptr<host::model::Simulation> simulation = file->open(request, backend);

    if (!leads) {
      for (std::string order; !(order = cluster->broadcast("")).empty();) backend.ranks->execute(order);
      return static_cast<int>(success);
    }
    if (cluster) backend.ranks->is_broadcasting = true;
    const int result = run_to_the_end(arguments, file->language(), *simulation, since_start);
    if (cluster) cluster->broadcast("");
    return result;
  });
}

}  // namespace biota::cli
