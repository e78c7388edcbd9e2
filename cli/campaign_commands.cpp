// biota sweep and biota tournament
#include "base/text.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/interrupt.hpp"
#include "cli/outputs.hpp"
#include "cli/ranks.hpp"
#include "host/io/json.hpp"
#include "host/sweep/scheduler.hpp"
#include "host/sweep/tables.hpp"
#include "host/system/process.hpp"
#include "host/tournament/leaderboard.hpp"

namespace biota::cli {
namespace {

namespace fs = std::filesystem;

struct Table {
  std::optional<fs::path> path;
  std::function<void(const host::sweep::Journal&, host::io::OutputFile&)> write;

  void publish(const host::sweep::Journal& journal) const {
    if (!path) return;
    host::io::OutputFile file(*path);
    write(journal, file);
    file.publish();
  }
};

struct Job {
  std::unique_ptr<host::sweep::Campaign> campaign;
  std::vector<fs::path> inputs;
  /// The first is kept up to date as the work goes on.
  std::vector<Table> tables;
  std::string_view noun;
  /// What is printed at the end: for people, or one more member of the JSON.
  std::function<std::pair<std::string, std::string>(const host::sweep::Journal&, bool json)> conclude;
};

/// Beside the first table that is a file.
std::optional<fs::path> journal_path(const std::vector<Table>& tables) {
  std::error_code ignored;
  for (const Table& table : tables) {
    if (table.path && !fs::is_other(*table.path, ignored) && !table.path->string().starts_with("/dev/"))
      return table.path->string() + ".journal";
  }
  return std::nullopt;
}

int lead(const Job& job, host::sweep::Journal& journal, const host::sweep::Machines& machines,
         const CampaignArguments& arguments) {
  const u64 total = job.campaign->size();
  const u64 resumed = journal.count();
  if (resumed > 0) report(fmt::format("biota: going on from {} of {}\n", resumed, count_of(total, job.noun)));
  const bool is_durable = journal_path(job.tables).has_value();
  const bool updates_table = journal_path({job.tables[0]}).has_value();

  const host::system::Stopwatch clock;
  host::sweep::Effort effort;
  {
    ProgressBar progress(total - resumed);
    double next_table = 0.5;
    u64 in_table = resumed;
    effort = lead_campaign(*job.campaign, journal, machines, [&](const host::sweep::Effort& so_far) {
      progress.update(journal.count() - resumed, so_far.updates,
                      journal.failures() > 0 ? fmt::format("{} failed", journal.failures()) : "");
      if (const double start = clock.seconds();
          updates_table && start >= next_table && std::exchange(in_table, journal.count()) != journal.count()) {
        job.tables[0].publish(journal);
        next_table = start + std::max(50 * (clock.seconds() - start), 0.5);
      }
      return !interrupt_requested();
    });
  }
  if (journal.count() < total) {
    if (journal.count() > 0) job.tables[0].publish(journal);
    report(fmt::format("biota: interrupted after {} of {}{}\n", journal.count(), count_of(total, job.noun),
                       is_durable ? "; the same command goes on from there" : ""));
    return interrupted;
  }
  for (const Table& table : job.tables) table.publish(journal);

  const auto [name, conclusion] = job.conclude(journal, arguments.json);
  std::vector<std::pair<std::string, std::string>> members{{"runs", std::to_string(total)},
                                                           {"failed", std::to_string(journal.failures())},
                                                           {"resumed", std::to_string(resumed)},
                                                           {"runs_on_gpu", std::to_string(effort.runs_on_gpu)},
                                                           {"updates", std::to_string(effort.updates)},
                                                           {"seconds", host::io::json_float(clock.seconds())},
                                                           {"stepping_seconds", host::io::json_float(effort.seconds)}};
  if (!name.empty()) members.emplace_back(name, conclusion);
  print(arguments.json ? host::io::json_object(members) + '\n' : conclusion);
  if (!arguments.json)
    report(fmt::format("biota: {} in {:.3g} s, at {} updates/s{}\n", count_of(total - resumed, job.noun),
                       clock.seconds(), format_count(static_cast<double>(effort.updates) / clock.seconds()),
                       effort.runs_on_gpu > 0 ? fmt::format(", {} of them on a GPU", effort.runs_on_gpu) : ""));
  std::string first_error;
  if (journal.failures() > 0)
    journal.visit(
        [&](const host::sweep::Result& result) { first_error = first_error.empty() ? result.error : first_error; });
  journal.remove();
  if (journal.failures() == 0) return success;
  report(fmt::format("biota: {} of {} failed, as the table's last column says. The first: {}\n", journal.failures(),
                     count_of(total, job.noun), first_error));
  return failure;
}

/// `file` is the model's, if the campaign has just one.
int carry_out(const CampaignArguments& arguments, const fs::path& file,
              const std::function<Job(const WarningSink&)>& make_job) {
  catch_interrupts();
  return on_every_rank(arguments.backend, [&](const std::shared_ptr<host::system::Cluster>& cluster,
                                              const host::device::BackendOptions& options) {
    const bool leads = !cluster || cluster->rank() == 0;
    const host::sweep::Machines machines{options, cluster, leads ? report : WarningSink()};
    if (cluster) share_standard_input(*cluster, file, arguments.model.request);
    Job job;
    std::optional<host::sweep::Journal> journal;
    const std::optional<int> status = prepare_together(cluster, [&] {
      job = make_job(machines.warn);
      job.campaign->check_on(host::device::open_backend(options, {}));
      std::vector<fs::path> outputs;
      for (const Table& table : job.tables) {
        if (table.path && leads) outputs.push_back(*table.path);
      }
      check_distinct_outputs(outputs, job.inputs);
      if (leads) journal.emplace(journal_path(job.tables), *job.campaign, arguments.restart);
    });
    if (status) return *status;
    if (cluster) {
      const std::string identity = job.campaign->identity();
      if (cluster->broadcast(identity) != identity)
        throw Error("rank {} has other files or another seed than rank 0. Give a number for --seed", cluster->rank());
    }
    if (leads) return lead(job, *journal, machines, arguments);
    follow_campaign(*job.campaign, machines, [] { return !interrupt_requested(); });
    return static_cast<int>(success);
  });
}

template <class Campaign>
Table table_of(const std::optional<fs::path>& path, const Campaign& campaign,
               void (*write)(const Campaign&, const host::sweep::Journal&, host::io::OutputFile&)) {
  return {path, [&campaign, write](const host::sweep::Journal& journal, host::io::OutputFile& file) {
            write(campaign, journal, file);
          }};
}

host::tournament::TournamentPlan plan_of(const TournamentArguments& arguments, const WarningSink& warn) {
  host::tournament::TournamentPlan plan{arguments.files, arguments.model.request};
  plan.request.warn = warn;
  plan.seeds = arguments.seeds.value_or(plan.seeds);
  plan.steps = arguments.steps;
  if (!arguments.events) return plan;
  plan.events.clear();
  for (const std::string_view name : split(*arguments.events, ',')) {
    const auto event = static_cast<host::tournament::Event>(
        host::model::read_choice("events", trim(name), host::tournament::event_names));
    if (std::count(plan.events.begin(), plan.events.end(), event) == 0) plan.events.push_back(event);
  }
  return plan;
}

int replay(const TournamentArguments& arguments) {
  const host::tournament::Tournament tournament(plan_of(arguments, report));
  if (*arguments.replay > tournament.size())
    throw UsageError("--replay {}: the tournament has {} matches", *arguments.replay, tournament.size());
  const host::tournament::Match match = tournament.match(*arguments.replay - 1);
  const host::system::TemporaryFolder folder;
  const fs::path start = arguments.save.value_or(
      folder.path() /
      fmt::format("match {}, {}", *arguments.replay, host::tournament::event_names[static_cast<int>(match.event)]));
  check_distinct_outputs({start}, arguments.files);
  save_checkpoint(*tournament.open(*arguments.replay - 1, {}), start);
  return arguments.save
             ? success
             : view_command({.file = start, .backend = arguments.backend, .steps = tournament.steps_of(match.event)});
}

}  // namespace

int sweep_command(const SweepArguments& arguments) {
  return carry_out(arguments, arguments.file, [&](const WarningSink& warn) {
    if (arguments.plot && host::io::extension_of(*arguments.plot) != ".svg")
      throw Error("cannot write {}: a plot's name must end in .svg", arguments.plot->string());
    host::sweep::SweepPlan plan{
        arguments.file,
        std::nullopt,
        arguments.model.language,
        arguments.model.request,
        {},
        arguments.seeds.value_or(1),
        arguments.steps,
        arguments.series || (arguments.plot && arguments.every) ? arguments.every.value_or(1) : 0};
    plan.request.warn = warn;
    if (plan.request.until) plan.request.until->every = arguments.every.value_or(1);
    if (arguments.every && !arguments.series && !arguments.plot && !plan.request.until)
      plan.request.warn_of("--every has no effect without --series, --plot or --until");
    for (const auto& [name, values] : arguments.model.settings_in_order)
      plan.parameters.push_back(host::sweep::parse_parameter(name, values, warn));
    auto sweep = std::make_unique<host::sweep::Sweep>(std::move(plan));
    arguments.model.check_against(sweep->language());
    const bool has_output = arguments.out || arguments.summary || arguments.series || arguments.plot;
    std::vector<Table> tables{table_of(has_output ? arguments.out : "/dev/stdout", *sweep, host::sweep::write_runs),
                              table_of(arguments.series, *sweep, host::sweep::write_series),
                              table_of(arguments.summary, *sweep, host::sweep::write_summary),
                              table_of(arguments.plot, *sweep, host::sweep::write_plot)};
    return Job{
        std::move(sweep),
        {arguments.file},
        std::move(tables),
        "run",
        [](const host::sweep::Journal& /*journal*/, bool /*json*/) { return std::pair<std::string, std::string>(); }};
  });
}

int tournament_command(const TournamentArguments& arguments) {
  if (arguments.replay) return replay(arguments);
  return carry_out(arguments, {}, [&](const WarningSink& warn) {
    auto contest = std::make_unique<host::tournament::Tournament>(plan_of(arguments, warn));
    std::vector<Table> tables{table_of(arguments.matches, *contest, host::tournament::write_matches),
                              table_of(arguments.out, *contest, host::tournament::write_leaderboard)};
    const auto conclude = [&played = *contest](const host::sweep::Journal& journal, bool json) {
      return std::pair<std::string, std::string>(
          "leaderboard", (json ? host::tournament::leaderboard_json : host::tournament::leaderboard_text)(
                             played, standings_of(played, journal)));
    };
    return Job{std::move(contest), arguments.files, std::move(tables), "match", conclude};
  });
}

}  // namespace biota::cli
