// biota run
#include <algorithm>

#include "dsl/common/error.hpp"
#include "host/cli/commands.hpp"
#include "host/cli/console.hpp"
#include "host/cli/interrupt.hpp"
#include "host/cli/outputs.hpp"
#include "host/cli/ranks.hpp"
#include "host/cli/summary.hpp"
#include "host/io/video.hpp"
#include "host/languages/languages.hpp"
#include "host/run/picture_recorders.hpp"
#include "host/run/runner.hpp"
#include "host/run/statistics_recorder.hpp"

namespace biota::host::cli {
namespace {

namespace fs = std::filesystem;

/// The option and the file of each output that the simulation itself writes.
std::vector<std::pair<std::string, fs::path>> exports_of(const RunArguments& arguments,
                                                         const model::Language& language) {
  std::vector<std::pair<std::string, fs::path>> exports;
  for (const fs::path& path : arguments.dumps) exports.emplace_back("dump", path);
  for (const model::OptionSpec& option : language.options()) {
    const std::optional<std::string> path = arguments.model.request.option(option.name);
    if (path && option.kind == model::OptionSpec::Kind::output) exports.emplace_back(option.name, *path);
  }
  return exports;
}

void check_outputs(const RunArguments& arguments, const languages::ModelFile& file) {
  if (arguments.image && io::extension_of(*arguments.image) != ".png") {
    throw Error("cannot write {}: an image's name must end in .png", arguments.image->string());
  }
  if (arguments.video) io::check_video_format(*arguments.video);

  std::vector<fs::path> outputs;
  for (const auto& output : {arguments.stats, arguments.image, arguments.video, arguments.save}) {
    if (output) outputs.push_back(*output);
  }
  for (const auto& output : exports_of(arguments, file.language())) outputs.push_back(output.second);
  const bool saves_in_place =
      file.is_checkpoint() && arguments.save && identity_of(*arguments.save) == identity_of(arguments.file);
  check_distinct_outputs(outputs, {saves_in_place ? fs::path() : arguments.file});
}

/// Before any rank waits for another.
void check_for_splitting(const languages::ModelFile& file, const model::Request& request) {
  if (!file.language().can_be_split())
    throw Error("only automata can be split over ranks. `biota sweep` shares out many runs of a {} model",
                file.language().name());
  if (!file.is_checkpoint()) file.language().check(file.source(), {request.settings, request.seed, request.options});
}

/// The checkpoint comes first, so that it is written first.
std::vector<std::unique_ptr<run::Recorder>> make_recorders(const RunArguments& arguments,
                                                           const model::Language& language,
                                                           model::Simulation& simulation, u64 steps) {
  const auto camera = [&](int longest_side) {
    const int limit = arguments.image_size.value_or(arguments.scale ? 4096 : longest_side);
    return run::Camera(simulation.canvas(), {arguments.scale, limit});
  };
  std::vector<std::unique_ptr<run::Recorder>> recorders;
  if (arguments.save) recorders.push_back(run::checkpoint_recorder(*arguments.save, arguments.save_every));
  for (const auto& [option, path] : exports_of(arguments, language)) {
    recorders.push_back(run::export_recorder(path, simulation.exporter(option, path)));
  }
  if (arguments.stats) recorders.push_back(run::statistics_recorder(*arguments.stats, arguments.every));
  if (arguments.image) recorders.push_back(run::image_recorder(*arguments.image, camera(4096), steps));
  if (arguments.video) {
    recorders.push_back(run::video_recorder(*arguments.video, camera(2048), steps,
                                            arguments.frame_every.value_or(arguments.every),
                                            arguments.frames_per_second));
  }
  return recorders;
}

int run_to_the_end(const RunArguments& arguments, const model::Language& language, model::Simulation& simulation,
                   const device::Backend& backend, const system::Stopwatch& since_start) {
  const u64 steps = arguments.steps.value_or(simulation.own_step_count().value_or(run::default_steps));
  auto recorders = make_recorders(arguments, language, simulation, steps);
  const double setup_seconds = since_start.seconds();

  run::Outcome outcome;
  {
    ProgressBar progress(steps);
    const u64 first_step = simulation.step();
    outcome = run::run_steps(simulation, steps, std::move(recorders), [&] {
      progress.update(simulation.step() - first_step, simulation.updates(), simulation.progress());
      return !interrupt_requested();
    });
  }
  for (const std::string& error : outcome.errors) report_error(Error("{}", error));
  if (!outcome.errors.empty()) return failure;
  if (outcome.interrupted) {
    report(fmt::format("biota: interrupted at step {}{}\n", simulation.step(),
                       arguments.save ? fmt::format("; to go on, run {}", arguments.save->string()) : ""));
  }
  print((arguments.json ? json_summary : plain_summary)(simulation, backend.name(), outcome.seconds, setup_seconds));
  return outcome.interrupted ? interrupted : success;
}

}  // namespace

int run_command(const RunArguments& arguments) {
  const system::Stopwatch since_start;
  catch_interrupts();
  return on_every_rank(
      arguments.backend, [&](const std::shared_ptr<system::Cluster>& cluster, const device::BackendOptions& options) {
        const bool leads = !cluster || cluster->rank() == 0;
        model::Request request = arguments.model.request;
        if (!leads) request.warn = {};
        if (const u64 seed = cluster ? std::stoull(cluster->broadcast(std::to_string(request.seed.value_or(0)))) : 0;
            cluster && request.seed)
          request.seed = seed;

        std::optional<languages::ModelFile> file;
        device::Backend backend;
        const std::optional<int> status = prepare_together(cluster, [&] {
          arguments.file.empty() ? file.emplace(request) : file.emplace(arguments.file, arguments.model.language);
          reject_foreign_options(request, file->language());
          if (cluster) check_for_splitting(*file, request);
          if (leads) check_outputs(arguments, *file);
          backend = device::open_backend(options, request.warn);
        });
        if (status) return *status;
        if (cluster) backend.crew = std::make_shared<device::Crew>(device::Crew{cluster});
        const std::unique_ptr<model::Simulation> simulation = file->open(request, backend);

        if (!leads) {
          for (std::string order; !(order = cluster->broadcast("")).empty();) backend.crew->obey(order);
          return static_cast<int>(success);
        }
        if (cluster) backend.crew->is_led = true;
        const int result = run_to_the_end(arguments, file->language(), *simulation, backend, since_start);
        if (cluster) cluster->broadcast("");
        return result;
      });
}

}  // namespace biota::host::cli
