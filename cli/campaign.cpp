#include "cli/campaign.hpp"

#include "cli/console.hpp"
#include "cli/interrupt.hpp"
#include "cli/ranks.hpp"

namespace biota::cli {

int work_on_every_rank(const CampaignArguments& arguments, const std::filesystem::path& file, const RankedWork& work) {
  catch_interrupts();
  return on_every_rank(arguments.backend, [&](const std::shared_ptr<host::system::Cluster>& cluster,
                                              const host::device::BackendOptions& options) {
    const bool leads = !cluster || cluster->rank() == 0;
    const host::sweep::Machines machines{options, cluster, leads ? report : WarningSink()};
    if (cluster) share_standard_input(*cluster, file, arguments.model.request);
    std::string identity;
    if (const std::optional<int> status = prepare_together(cluster, [&] { identity = work.prepare(machines, leads); }))
      return *status;
    if (cluster && cluster->broadcast(identity) != identity)
      throw Error("rank {} has other files or another seed than rank 0. Give a number for --seed", cluster->rank());
    if (leads) return work.lead(machines);
    work.follow(machines);
    return static_cast<int>(success);
  });
}

std::optional<std::filesystem::path> journal_path(const std::vector<std::optional<std::filesystem::path>>& outputs) {
  std::error_code ignored;
  for (const std::optional<std::filesystem::path>& path : outputs) {
    if (path && !is_other(*path, ignored) && !path->string().starts_with("/dev/")) return path->string() + ".journal";
  }
  return std::nullopt;
}

host::sweep::SweepPlan sweep_plan_of(const ManyRunsArguments& arguments, const WarningSink& warn) {
  host::sweep::SweepPlan plan{.file = arguments.file,
                              .language = arguments.model.language,
                              .request = arguments.model.request,
                              .seeds = arguments.seeds.value_or(1),
                              .steps = arguments.steps,
                              .listed_seeds = arguments.listed_seeds};
  plan.request.warn = warn;
  if (plan.request.until) plan.request.until->every = arguments.every.value_or(1);
  if (arguments.average_from) plan.averaging = {*arguments.average_from, arguments.every.value_or(1)};
  return plan;
}

}  // namespace biota::cli
