#include "host/automata/tuned_plan.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "host/automata/device_store.hpp"

namespace biota::host::automata {
namespace {

using dsl::cell::Plan;
using dsl::cell::TilingHints;

/// In the order of TilingHints::Width.
constexpr const char* tile_widths[] = {"usual", "narrow", "wide"};

TilingHints hints_of(const tuning::Placement& placement) {
  TilingHints hints{parse_number<int>(placement.choice("generations")).value_or(0)};
  for (std::size_t i = 0; i < std::size(tile_widths); ++i) {
    if (placement.choice("tile") == tile_widths[i]) hints.width = static_cast<TilingHints::Width>(i);
  }
  return hints;
}

}  // namespace

TunedPlans::TunedPlans(dsl::cell::Automaton automaton, std::vector<dsl::cell::Range> ranges, const Target& target,
                       i64 deepest_halo)
    : automaton_(std::move(automaton)), ranges_(std::move(ranges)), deepest_halo_(deepest_halo), first_target_(target) {
  const Plan& plan = usual_plan(target);
  io::Hasher hasher;
  hasher.add(to_string(automaton_.updater, automaton_.shape));
  hasher.add(fmt::format("{} {} {}", describe(plan), automaton_.shape.x.cyclic, automaton_.shape.y.cyclic));
  kernel_ = hasher.long_digest();
}

const Plan& TunedPlans::usual_plan(const Target& target) const {
  if (const auto found = usual_plans_.find(target.kind); found != usual_plans_.end()) return found->second;
  return usual_plans_[target.kind] = make_plan(automaton_, ranges_, target, deepest_halo_);
}

tuning::Job TunedPlans::job(const Shape& shape) const {
  const Plan& plan = usual_plan(first_target_);
  // A GPU's thread walks up a few rows, of a word of planes or of one cell.
  const u64 cells_of_a_thread = plan.is_on_planes() ? 256 : 8;
  const auto cells = static_cast<u64>(shape.cells());
  return {kernel_, cells, (cells + cells_of_a_thread - 1) / cells_of_a_thread, 2 * stored_bytes(shape, plan)};
}

Plan TunedPlans::plan_for(const tuning::Placement& placement) const {
  return retiled(automaton_.shape, usual_plan(placement.device->target()), hints_of(placement));
}

std::vector<tuning::Knob> TunedPlans::knobs(const tuning::Placement& placement) const {
  const TilingHints present = hints_of(placement);
  Plan plan = plan_for(placement);
  const int depth = plan.tiling.depth;
  std::vector<dsl::cell::Tiling> seen{plan.tiling};
  const auto is_new = [&](TilingHints hints) {
    plan = retiled(automaton_.shape, std::move(plan), hints);
    if (std::ranges::count(seen, plan.tiling) > 0) return false;
    seen.push_back(plan.tiling);
    return true;
  };

  tuning::Knob tile{"tile", tile_widths[static_cast<int>(present.width)], {}, true};
  for (std::size_t i = 0; i < std::size(tile_widths); ++i) {
    if (is_new({present.depth, static_cast<TilingHints::Width>(i)})) tile.alternatives.emplace_back(tile_widths[i]);
  }
  tuning::Knob generations{"generations", std::to_string(depth), {}, true};
  for (const int other : {2 * depth, (depth + 1) / 2}) {
    if (is_new({other, present.width}) && plan.tiling.depth != depth)
      generations.alternatives.push_back(std::to_string(plan.tiling.depth));
  }
  return {std::move(generations), std::move(tile)};
}

}  // namespace biota::host::automata
