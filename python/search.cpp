// A search, as the command's summary, its table and its picture.
#include "host/io/json.hpp"
#include "host/search/findings.hpp"
#include "host/search/picture.hpp"
#include "python/runs.hpp"

namespace biota::python {
namespace {

namespace search = host::search;

struct Found {
  std::string summary;
  search::Findings table;
  std::string png;
};

/// `out` is a file for the table, and `journal_path` one for unfinished work.
Found see_search_through(const search::Problem& problem, const Runs& runs, const std::optional<std::string>& out,
                         const std::optional<std::string>& journal_path, bool restart, bool draws,
                         const Progress& progress) {
  if (out) host::io::OutputFile::check_writable(*out);
  host::sweep::Journal journal(journal_path, problem.identity(), restart);
  search::Search work(problem);
  const auto carry_on = [&] {
    return carries_on(progress, work.runs() / problem.model().group_size(), problem.evaluations());
  };
  if (!work.lead(journal, runs.machines, carry_on)) return {};
  const std::optional<host::io::Image> picture =
      draws ? picture_of(work, runs.machines, is_uninterrupted) : std::nullopt;
  if (draws && !picture) return {};
  if (out) {
    host::io::OutputFile file(*out);
    write_findings(work, file);
    file.publish();
  }
  journal.remove();
  if (const std::string failures = work.failures(); !failures.empty()) runs.plan.request.warn_of(failures);
  work.require_best();
  return {host::io::json_object(summary_of(work)), findings_of(work), picture ? encode_png(*picture, false) : ""};
}

py::tuple run_search(const Runs& runs, std::vector<std::string> ranges, std::optional<std::string> maximised,
                     std::optional<std::string> minimised, std::vector<std::string> axes, u64 evaluations,
                     const std::optional<std::string>& out, const std::optional<std::string>& journal_path,
                     bool restart, bool draws, const Progress& progress) {
  Found found;
  {
    const py::gil_scoped_release released;
    const search::Problem problem(
        {runs.plan, std::move(ranges), std::move(maximised), std::move(minimised), std::move(axes), evaluations});
    reject_foreign_options(runs.plan.request, problem.model().language());
    found = see_search_through(problem, runs, out, journal_path, restart, draws, progress);
  }
  raise_if_interrupted();
  return py::make_tuple(found.summary, found.table.names, found.table.rows, py::bytes(found.png));
}

}  // namespace

void bind_search(py::module_& module) { module.def("search", run_search); }

}  // namespace biota::python
