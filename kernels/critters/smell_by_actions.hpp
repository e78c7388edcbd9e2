// The smell of 2014: the fewest actions that would enter a hex with food.
//
// The search goes backward from all the food at once, one action further in each round. Forward and backward cost the
// same, so a state is a hex and one of three axes.
#pragma once

#include "kernels/critters/window.hpp"

namespace biota::kernels::critters {

constexpr i32 no_smell = 1'000'000;

/// The sensor's value, and the most steps away that a change in the food could alter it.
struct Scent {
  i32 value;
  i32 radius;
};

/// `limit` is at most `reach`.
template <i32 reach, class Lanes, class Food>
BIOTA_INLINE Scent smell_by_actions(const Lanes& lanes, const GroundPlanes& planes, const Food& source, Spot centre,
                                    i32 facing, i32 limit) {
  using Set = Window<Lanes, reach, reach>;
  Set open;
  // By axis: the hexes that have food, or are within the actions so far of entering one. Then the same a round ago.
  Set leads[3];
  Set earlier[3];
  Set::for_each_part([&](i32 part) BIOTA_INLINE_LAMBDA {
    open.part[part] = Set::read(lanes, planes.layout, planes.open, Set::corner(centre, part));
    leads[0].part[part] = leads[1].part[part] = leads[2].part[part] =
        source.template read<Set>(lanes, planes, Set::corner(centre, part));
    earlier[0].part[part] = earlier[1].part[part] = earlier[2].part[part] = typename Set::Part{};
  });
  // By axis: the critter's own row, if that is the axis along which it faces.
  using Bits = typename Lanes::Bits;
  const Bits start[] = {Bits(0b001001 >> facing & 1) << reach, Bits(0b010010 >> facing & 1) << reach,
                        Bits(0b100100 >> facing & 1) << reach};
  BIOTA_NO_UNROLL
  for (i32 actions = 1; actions <= limit; ++actions) {
    Set next[3];
    Set::for_each_part([&](i32 part) BIOTA_INLINE_LAMBDA {
      const auto turning = leads[0].part[part] | leads[1].part[part] | leads[2].part[part];
      const auto extend = [&](auto ahead, auto behind)
                              BIOTA_INLINE_LAMBDA { return open.part[part] & (turning | ahead | behind); };
      next[0].part[part] = extend(leads[0].template behind<0>(lanes, part), leads[0].template behind<3>(lanes, part));
      next[1].part[part] = extend(leads[1].template behind<1>(lanes, part), leads[1].template behind<4>(lanes, part));
      next[2].part[part] = extend(leads[2].template behind<2>(lanes, part), leads[2].template behind<5>(lanes, part));
    });
    constexpr i32 middle = reach / Lanes::count;
    const auto facing_centre =
        (next[0].part[middle] & start[0]) | (next[1].part[middle] & start[1]) | (next[2].part[middle] & start[2]);
    if (lanes.in_lane(facing_centre, reach % Lanes::count) != 0) {
      const auto directions_into = [&](const Set(&sets)[3]) BIOTA_INLINE_LAMBDA {
        return u32(sets[0].template has_neighbour<0>(lanes)) | u32(sets[1].template has_neighbour<1>(lanes)) << 1 |
               u32(sets[2].template has_neighbour<2>(lanes)) << 2 | u32(sets[0].template has_neighbour<3>(lanes)) << 3 |
               u32(sets[1].template has_neighbour<4>(lanes)) << 4 | u32(sets[2].template has_neighbour<5>(lanes)) << 5;
      };
      // A first step to the side needs a turn before it. The bits are repeated, and shifted to count from ahead.
      const u32 ways =
          (directions_into(leads) * 65 >> facing & 0b001001) | (directions_into(earlier) * 65 >> facing & 0b110110);
      return {1000 * actions + lowest_bit(ways), actions};
    }
    BIOTA_UNROLL
    for (i32 axis = 0; axis < 3; ++axis) {
      Set::for_each_part([&](i32 part) BIOTA_INLINE_LAMBDA {
        earlier[axis].part[part] = leads[axis].part[part];
        leads[axis].part[part] = next[axis].part[part];
      });
    }
  }
  return {no_smell, limit};
}

}  // namespace biota::kernels::critters
