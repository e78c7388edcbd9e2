// A sweep, as columns of text that reads back exactly.
#include "host/sweep/scheduler.hpp"
#include "host/sweep/tables.hpp"
#include "python/bindings.hpp"

namespace biota::python {
namespace {

namespace sweep = host::sweep;
using Columns = std::vector<std::pair<std::string, std::vector<std::string>>>;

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

Columns run_sweep(const std::string& name, const std::optional<std::string>& text, const Columns& parameters,
                  const std::variant<u64, std::vector<u64>>& seeds, std::optional<u64> steps, const Options& options) {
  Columns columns;
  {
    const py::gil_scoped_release released;
    sweep::SweepPlan plan{text ? "" : name, std::nullopt, options.language, request_of(options), {}, 1, steps};
    if (const u64* count = std::get_if<u64>(&seeds)) plan.seeds = *count;
    if (const auto* listed = std::get_if<std::vector<u64>>(&seeds)) plan.listed_seeds = *listed;
    if (text) plan.text = Source(name, *text);
    for (const auto& [parameter, values] : parameters) plan.parameters.push_back({parameter, values});
    const sweep::Sweep campaign(std::move(plan));
    reject_foreign_options(campaign.plan().request, campaign.language());
    if (campaign.plan().request.until) campaign.check_on(open_backend(backend_options_of(options), {}));
    sweep::Journal journal(std::nullopt, campaign, false);
    lead_campaign(campaign, journal, {backend_options_of(options), nullptr, options.warn},
                  [](const sweep::Effort& /*effort*/) { return is_uninterrupted(); });
    columns = columns_of(campaign, journal);
  }
  raise_if_interrupted();
  return columns;
}

}  // namespace

void bind_sweep(py::module_& module) { module.def("sweep", run_sweep); }

}  // namespace biota::python
