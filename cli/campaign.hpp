// What the commands that do many runs have in common.
#pragma once

#include "cli/commands.hpp"
#include "host/sweep/backend_chooser.hpp"
#include "host/sweep/sweep.hpp"

namespace biota::cli {

/// One rank's part in such a command.
struct RankedWork {
  /// It reads and checks, and gives what differs if another rank would get other results. All ranks stop if one throws.
  std::function<std::string(const host::sweep::Machines&, bool leads)> prepare;
  /// For rank 0. It gives the exit status.
  std::function<int(const host::sweep::Machines&)> lead;
  std::function<void(const host::sweep::Machines&)> follow;
};

/// `file` is the model's, if the campaign has just one.
int work_on_every_rank(const CampaignArguments& arguments, const std::filesystem::path& file, const RankedWork& work);

/// Beside the first of the outputs that is a file.
std::optional<std::filesystem::path> journal_path(const std::vector<std::optional<std::filesystem::path>>& outputs);

/// It has no parameters yet, and no series.
host::sweep::SweepPlan sweep_plan_of(const ManyRunsArguments& arguments, const WarningSink& warn);

}  // namespace biota::cli
