// The sense of smell, by whichever search suits the dialect.
//
// `Rules::smell_reach` is the most that MAX_SMELL_DISTANCE may be, or exactly that where smell goes by cost.
// `Rules::smell_step_cost` is then MOVE_COST, or 0 if that is to be read from the laws.
#pragma once

#include "kernels/critters/smell_by_cost.hpp"
#include "kernels/critters/state.hpp"

namespace biota::kernels::critters {

template <class Rules>
using SmellBits = typename WordFor<2 * Rules::smell_reach + 1>::Type;

/// Whether the search is over sets of hexes, which the lanes of a warp can share.
template <class Rules>
constexpr bool smells_in_lanes = Rules::smell_reach > 0 &&
                                 (!Rules::dialect().smells_by_cost || Rules::smell_step_cost > 0);

template <class Rules>
BIOTA_INLINE constexpr Scent no_scent() {
  return {Rules::dialect().smells_by_cost ? -1 : no_smell, 0};
}

template <class Rules, class Lanes, class Food>
BIOTA_INLINE Scent smell_with(const Lanes& lanes, const World& world, const Food& source, u32 slot, i32 facing) {
  constexpr i32 reach = Rules::smell_reach;
  const Spot centre = world.map.spot(slot);
  if constexpr (reach == 0) {
    return no_scent<Rules>();
  } else if constexpr (!Rules::dialect().smells_by_cost) {
    return smell_by_actions<reach>(lanes, world.planes, source, centre, facing, world.laws.max_smell_distance);
  } else if constexpr (Rules::smell_step_cost > 0) {
    return smell_by_layers<reach, Rules::smell_step_cost>(lanes, world.planes, source, centre, facing);
  } else {
    RelaxingSearch<reach> search;
    return search.run(lanes, Rhombus<reach, Lanes>(lanes, world.planes, source, centre), facing, world.laws.move_cost);
  }
}

/// The corners of the food that a search of the usual reach would read.
template <class Rules>
BIOTA_INLINE void prefetch_for_smell(const World& world, Spot centre) {
  constexpr i32 reach = Rules::smell_reach;
  BIOTA_UNROLL
  for (i32 corner = 0; corner < (reach > 0 ? 4 : 0); ++corner) {
    const Spot spot{centre.column - reach + corner % 2 * 31, centre.row - reach + corner / 2 * 32};
    prefetch_near(world.planes.food + world.planes.layout.word_of(spot));
  }
}

/// For one thread by itself.
template <class Rules, class Food>
BIOTA_BULKY Scent smell_from(const World& world, Food source, u32 slot, i32 facing) {
  return smell_with<Rules>(ThreadLanes<SmellBits<Rules>>{}, world, source, slot, facing);
}

}  // namespace biota::kernels::critters
