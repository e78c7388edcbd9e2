// biota search
#include "base/text.hpp"
#include "cli/campaign.hpp"
#include "cli/console.hpp"
#include "cli/interrupt.hpp"
#include "cli/outputs.hpp"
#include "host/io/json.hpp"
#include "host/search/findings.hpp"
#include "host/search/picture.hpp"

namespace biota::cli {
namespace {

using host::search::Search;

void publish_findings(const Search& search, const SearchArguments& arguments) {
  if (!arguments.out) return;
  host::io::OutputFile file(*arguments.out);
  write_findings(search, file);
  file.publish();
}

/// False if it was interrupted. The table is kept up to date as the work goes on.
bool see_through(Search& search, host::sweep::Journal& journal, const host::sweep::Machines& machines,
                 const SearchArguments& arguments) {
  const host::system::Stopwatch clock;
  const bool updates_table = journal_path({arguments.out}).has_value();
  const u64 seeds = search.problem().model().group_size();
  std::optional<ProgressBar> progress;
  double next_table = 1;
  return search.lead(journal, machines, [&] {
    const u64 resumed = search.resumed_runs() / seeds;
    if (!progress && search.runs() > search.resumed_runs()) {
      if (resumed > 0)
        report(fmt::format("biota: going on from {} of {} evaluations\n", resumed, search.problem().evaluations()));
      progress.emplace(search.problem().evaluations() - resumed);
    }
    const host::search::Trial* best = search.archive().best();
    if (progress && best != nullptr)
      progress->update(search.runs() / seeds - resumed, search.effort().updates,
                       fmt::format("best {:.6g}", best->score));
    if (const double start = clock.seconds(); updates_table && best != nullptr && start >= next_table) {
      publish_findings(search, arguments);
      next_table = start + std::max(50 * (clock.seconds() - start), 1.0);
    }
    return !interrupt_requested();
  });
}

void print_conclusion(const Search& search, const SearchArguments& arguments, double seconds) {
  if (arguments.json) {
    std::vector<std::pair<std::string, std::string>> members = summary_of(search);
    members.insert(members.end(), {{"resumed", std::to_string(search.resumed_runs())},
                                   {"runs_on_gpu", std::to_string(search.effort().runs_on_gpu)},
                                   {"updates", std::to_string(search.effort().updates)},
                                   {"seconds", host::io::json_float(seconds)}});
    print(host::io::json_object(members) + '\n');
    return;
  }
  if (const host::search::Trial* best = search.archive().best()) {
    std::string text = fmt::format("best score {}\n", best->score);
    for (std::size_t i = 0; i < best->values.size(); ++i)
      text += fmt::format("  {} = {}\n", search.problem().space().dimensions[i].name(), best->values[i]);
    if (!search.archive().axes().empty())
      text += fmt::format("{} filled\n", count_of(search.archive().filled(), "bin"));
    print(text + replay_command(search.problem(), *best) + '\n');
  }
  report(fmt::format("biota: {} in {:.3g} s, at {} updates/s\n", count_of(search.evaluations(), "evaluation"), seconds,
                     format_count(static_cast<double>(search.effort().updates) / seconds)));
}

int lead_search(const host::search::Problem& problem, host::sweep::Journal& journal,
                const host::sweep::Machines& machines, const SearchArguments& arguments) {
  const host::system::Stopwatch clock;
  Search search(problem);
  bool is_done = see_through(search, journal, machines, arguments);
  if (is_done || search.archive().best() != nullptr) publish_findings(search, arguments);
  if (is_done && arguments.plot) {
    const std::optional<host::io::Image> picture = picture_of(search, machines, [] { return !interrupt_requested(); });
    is_done = picture.has_value();
    if (picture) {
      host::io::OutputFile file(*arguments.plot);
      write_png(*picture, file);
      file.publish();
    }
  }
  if (!is_done) {
    report(fmt::format("biota: interrupted after {} of {}{}\n", search.evaluations(),
                       count_of(problem.evaluations(), "evaluation"),
                       journal_path({arguments.out, arguments.plot}) ? "; the same command goes on from there" : ""));
    return interrupted;
  }
  print_conclusion(search, arguments, clock.seconds());
  journal.remove();
  if (const std::string failures = search.failures(); !failures.empty()) warn_of(report, failures);
  search.require_best();
  return success;
}

}  // namespace

int search_command(const SearchArguments& arguments) {
  std::optional<host::search::Problem> problem;
  std::optional<host::sweep::Journal> journal;
  const auto prepare = [&](const host::sweep::Machines& machines, bool leads) {
    if (arguments.plot && host::io::extension_of(*arguments.plot) != ".png")
      throw Error("cannot write {}: the name of a search's picture must end in .png", arguments.plot->string());
    if (arguments.every && !arguments.model.request.until && !arguments.average_from)
      warn_of(machines.warn, "--every has no effect without --until or --average-from");
    host::search::SearchPlan plan{sweep_plan_of(arguments, machines.warn), arguments.ranges, arguments.maximised,
                                  arguments.minimised, arguments.axes};
    plan.evaluations = arguments.evaluations.value_or(plan.evaluations);
    problem.emplace(std::move(plan));
    arguments.model.check_against(problem->model().language());
    host::device::open_backend(machines.options, {});
    if (leads) {
      std::vector<std::filesystem::path> outputs;
      for (const auto& output : {arguments.out, arguments.plot}) {
        if (output) outputs.push_back(*output);
      }
      check_distinct_outputs(outputs, {arguments.file});
      journal.emplace(journal_path({arguments.out, arguments.plot}), problem->identity(), arguments.restart);
    }
    return problem->identity();
  };
  return work_on_every_rank(
      arguments, arguments.file,
      {prepare,
       [&](const host::sweep::Machines& machines) { return lead_search(*problem, *journal, machines, arguments); },
       [&](const host::sweep::Machines& machines) {
         follow_search(*problem, machines, [] { return !interrupt_requested(); });
       }});
}

}  // namespace biota::cli
