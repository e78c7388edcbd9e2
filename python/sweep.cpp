// A sweep, as columns of text that reads back exactly.
#include "host/sweep/scheduler.hpp"
#include "host/sweep/tables.hpp"
#include "python/runs.hpp"

namespace biota::python {
namespace {

namespace sweep = host::sweep;

/// The parameters, the seed, the step, the hash, the statistics and the error.
Columns columns_of(const sweep::Sweep& campaign, const sweep::Journal& journal) {
  Columns columns;
  for (const sweep::Parameter& parameter : campaign.combinations().parameters())
    columns.push_back({parameter.name, {}});
  for (const char* name : {"seed", "step", "hash"}) columns.push_back({name, {}});
  for (const std::string& name : statistic_names(journal)) columns.push_back({name, {}});
  columns.push_back({"error", {}});
  journal.visit([&](const sweep::Result& result) {
    std::vector<std::string> row = campaign.combinations().values(result.index / campaign.group_size());
    row.push_back(std::to_string(campaign.seed_of(result.index)));
    for (const auto& value : result.values) row.push_back(value.second);
    row.resize(columns.size());
    row.back() = result.error;
    for (std::size_t i = 0; i < row.size(); ++i) columns[i].second.push_back(std::move(row[i]));
  });
  return columns;
}

/// `averaging` is the first step that counts, and the steps between looks.
Runs make_runs(const std::string& name, const std::optional<std::string>& text,
               const std::variant<u64, std::vector<u64>>& seeds, std::optional<u64> steps,
               std::optional<std::pair<u64, u64>> averaging, const Options& options) {
  sweep::SweepPlan plan{text ? "" : name, std::nullopt, options.language, request_of(options), {}, 1, steps};
  if (const u64* count = std::get_if<u64>(&seeds)) plan.seeds = *count;
  if (const auto* listed = std::get_if<std::vector<u64>>(&seeds)) plan.listed_seeds = *listed;
  if (text) plan.text = Source(name, *text);
  if (averaging) plan.averaging = {averaging->first, averaging->second};
  return {std::move(plan), {backend_options_of(options), nullptr, options.warn}};
}

Columns run_sweep(const Runs& runs, const Columns& parameters, const Progress& progress) {
  Columns columns;
  {
    const py::gil_scoped_release released;
    const sweep::Sweep campaign(runs.with(parameters));
    reject_foreign_options(campaign.plan().request, campaign.language());
    if (runs.plan.request.until || runs.plan.averaging) campaign.check_on(open_backend(runs.machines.options, {}));
    sweep::Journal journal(std::nullopt, campaign, false);
    lead_campaign(campaign, journal, runs.machines, [&](const sweep::Effort& /*effort*/) {
      return carries_on(progress, journal.count(), campaign.size());
    });
    columns = columns_of(campaign, journal);
  }
  raise_if_interrupted();
  return columns;
}

}  // namespace

void bind_sweep(py::module_& module) {
  py::class_<Runs>(module, "Runs").def(py::init(&make_runs));
  module.def("sweep", run_sweep);
}

}  // namespace biota::python
