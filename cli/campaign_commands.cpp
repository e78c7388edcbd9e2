// biota sweep and biota tournament
#include "base/text.hpp"
#include "cli/campaign.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/interrupt.hpp"
#include "cli/outputs.hpp"
#include "cli/run_outputs.hpp"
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

std::optional<fs::path> journal_beside(const std::vector<Table>& tables) {
  std::vector<std::optional<fs::path>> paths;
  for (const Table& table : tables) paths.push_back(table.path);
  return journal_path(paths);
}

int lead(const Job& job, host::sweep::Journal& journal, const host::sweep::Machines& machines,
         const CampaignArguments& arguments) {
  const u64 total = job.campaign->size();
  const u64 resumed = journal.count();
  if (resumed > 0) report(fmt::format("biota: going on from {} of {}\n", resumed, count_of(total, job.noun)));
  const bool is_durable = journal_beside(job.tables).has_value();
  const bool updates_table = journal_path({job.tables[0].path}).has_value();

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
  Job job;
  std::optional<host::sweep::Journal> journal;
  const auto prepare = [&](const host::sweep::Machines& machines, bool leads) {
    job = make_job(machines.warn);
    job.campaign->check_on(host::device::open_backend(machines.options, {}));
    std::vector<fs::path> outputs;
    for (const Table& table : job.tables) {
      if (table.path && leads) outputs.push_back(*table.path);
    }
    check_distinct_outputs(outputs, job.inputs);
    if (leads) journal.emplace(journal_beside(job.tables), *job.campaign, arguments.restart);
    return job.campaign->identity();
  };
  return work_on_every_rank(
      arguments, file,
      {prepare, [&](const host::sweep::Machines& machines) { return lead(job, *journal, machines, arguments); },
       [&](const host::sweep::Machines& machines) {
         follow_campaign(*job.campaign, machines, [] { return !interrupt_requested(); });
       }});
}

/// Gives each run of the sweep the files that are asked for, and gives whether there are any.
bool add_outputs_of_runs(const SweepArguments& arguments, host::sweep::Sweep& sweep) {
  const host::model::Language& language = sweep.language();
  RunArguments each = arguments.each_run;
  each.file = arguments.file;
  each.model.request = sweep.plan().request;
  std::string recorded =
      fmt::format("{} {} {} {} {} {}", arguments.every.value_or(1), each.frame_every.value_or(0), each.save_every,
                  each.scale.value_or(0), each.image_size.value_or(0), each.frames_per_second.value_or(0));
  const std::vector<fs::path> names = output_names(each, language);
  for (const fs::path& name : names) {
    if (sweep.size() > 1 && name.string().find(run_mark) == std::string::npos)
      throw UsageError("every run would write {}. Put {} in the name, for the number of each", name.string(), run_mark);
    recorded += '\n' + name.string();
  }
  check_outputs(numbered(each, language, 0), language, false);
  if (names.empty()) return false;
  each.every = arguments.every;
  each.model.request.warn = {};
  const auto recorders = [each, &language](u64 run, host::model::Simulation& simulation, u64 steps) {
    return make_recorders(numbered(each, language, run), language, simulation, steps);
  };
  sweep.record(recorders, recorded);
  return true;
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
    if (!arguments.listed_seeds.empty() && arguments.model.request.seed)
      throw UsageError("give either a list of --seeds, or --seed and how many");
    host::sweep::SweepPlan plan = sweep_plan_of(arguments, warn);
    if (arguments.series || (arguments.plot && arguments.every)) plan.every = arguments.every.value_or(1);
    std::vector<fs::path> inputs{arguments.file};
    for (const auto& [name, values] : arguments.model.settings_in_order)
      inputs.push_back(plan.parameters.emplace_back(host::sweep::parse_parameter(name, values, warn)).file);
    auto sweep = std::make_unique<host::sweep::Sweep>(std::move(plan));
    arguments.model.check_against(sweep->language());
    const bool has_files = add_outputs_of_runs(arguments, *sweep);
    if (arguments.every && !arguments.series && !arguments.plot && !arguments.model.request.until &&
        !arguments.average_from && !has_files)
      warn_of(warn, "--every has no effect without --series, --plot, --until or --average-from");
    const bool has_output = arguments.out || arguments.summary || arguments.series || arguments.plot;
    std::vector<Table> tables{table_of(has_output ? arguments.out : "/dev/stdout", *sweep, host::sweep::write_runs),
                              table_of(arguments.series, *sweep, host::sweep::write_series),
                              table_of(arguments.summary, *sweep, host::sweep::write_summary),
                              table_of(arguments.plot, *sweep, host::sweep::write_plot)};
    return Job{
        std::move(sweep), std::move(inputs), std::move(tables), "run",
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
