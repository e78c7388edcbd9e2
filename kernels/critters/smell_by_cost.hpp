// The smell of 2025: the least energy that leaves a critter facing food, where a turn costs 1 and a step MOVE_COST.
//
// A state is a hex and a direction. The hexes in range form a rhombus: those whose row, and whose column less their
// row, are both within `reach` of the critter's. Both searches go backward from all the food at once.
#pragma once

#include "kernels/critters/laws.hpp"
#include "kernels/critters/smell_by_actions.hpp"

namespace biota::kernels::critters {

/// `LayeredSearch` keeps a set of states for each unit of a step's cost, so it is not for dearer steps than this.
constexpr i32 dearest_layered_step = 10;
/// A higher cost reads as this, so that the sensor's value is an int.
constexpr i32 dearest_way = (max_int - 3) / 10;

/// The arguments say which first actions lead to food at that cost. If none does, it is `backward`.
BIOTA_INLINE i32 smell_of_way(i32 cost, bool left, bool right, bool forward) {
  return 10 * min(cost, dearest_way) + (left ? 1 : right ? 3 : forward ? 0 : 2);
}

/// The hexes in range that are not rock, and those of them that have food, within `half_width` columns.
template <i32 reach, class Lanes, i32 half_width = 2 * reach>
struct Rhombus {
  using Set = Window<Lanes, half_width, reach>;
  using Bits = typename Lanes::Bits;

  template <class Food>
  BIOTA_INLINE Rhombus(const Lanes& lanes, const GroundPlanes& planes, const Food& source, Spot centre) {
    typename Set::Part all_food{};
    Set::for_each_part([&](i32 part) BIOTA_INLINE_LAMBDA {
      const auto in_range = lanes.map(typename Set::Part{}, [&](i32 lane, Bits /*none*/) BIOTA_INLINE_LAMBDA {
        constexpr Bits rows = (Bits(1) << (2 * reach + 1)) - 1;
        const i32 across = Set::corner({0, 0}, part).column + lane;
        return abs(across) > 2 * reach ? 0 : rows & (across > 0 ? rows << across : rows >> -across);
      });
      open.part[part] = in_range & Set::read(lanes, planes.layout, planes.open, Set::corner(centre, part));
      food.part[part] = in_range & source.template read<Set>(lanes, planes, Set::corner(centre, part));
      all_food |= food.part[part];
    });
    has_food = lanes.any(all_food);
  }

  Set open;
  Set food;
  bool has_food;
};

/// Round n finds the states whose cost is at most n, from those of a round ago and of `step_cost` rounds ago.
template <i32 reach, i32 step_cost, class Lanes, i32 half_width>
class LayeredSearch {
 public:
  BIOTA_INLINE LayeredSearch(const Lanes& lanes, const Rhombus<reach, Lanes, half_width>& ground)
      : lanes_(lanes), ground_(ground) {}

  /// It finds nothing that costs `limit` or more.
  BIOTA_INLINE Scent run(i32 facing, i32 limit) {
    if (!ground_.has_food) return {-1, 2 * reach};
    start();
    if (layers_[0][facing].has_centre(lanes_)) return {0, 1};
    i32 latest = 0;
    BIOTA_NO_UNROLL
    for (i32 cost = 1, idle = 0; idle < step_cost && cost < limit; ++cost) {
      const Set* before_turn = layers_[latest];
      latest = latest == step_cost ? 0 : latest + 1;
      const Set* before_step = layers_[latest == step_cost ? 0 : latest + 1];
      idle = extend(before_turn, before_step, layers_[latest]) ? 0 : idle + 1;
      if (!layers_[latest][facing].has_centre(lanes_)) continue;
      const bool forward =
          (before_step[facing].column(lanes_, column_step(facing)) >> (reach + row_step(facing)) & 1) != 0;
      return {smell_of_way(cost, before_turn[turned(facing, 5)].has_centre(lanes_),
                           before_turn[turned(facing, 1)].has_centre(lanes_), forward),
              min(cost / step_cost + 1, 2 * reach)};
    }
    return {-1, 2 * reach};
  }

 private:
  using Set = typename Rhombus<reach, Lanes, half_width>::Set;
  using Part = typename Set::Part;

  template <i32 direction = 0>
  BIOTA_INLINE void start() {
    Set::for_each_part([&](i32 part) BIOTA_INLINE_LAMBDA {
      layers_[0][direction].part[part] =
          ground_.open.part[part] & ground_.food.template behind<direction>(lanes_, part);
      for (i32 layer = 2; layer <= step_cost; ++layer) layers_[layer][direction].part[part] = Part{};
    });
    if constexpr (direction < 5) start<direction + 1>();
  }

  template <i32 direction = 0>
  BIOTA_INLINE Part extend_part(const Set* before_turn, const Set* before_step, Set* __restrict next, i32 part) const {
    const Part stepping = before_step[direction].template behind<direction>(lanes_, part) |
                          before_step[direction].template behind<(direction + 3) % 6>(lanes_, part);
    const Part known = before_turn[direction].part[part];
    const Part found = known | before_turn[(direction + 1) % 6].part[part] |
                       before_turn[(direction + 5) % 6].part[part] | (ground_.open.part[part] & stepping);
    next[direction].part[part] = found;
    if constexpr (direction < 5)
      return (found ^ known) | extend_part<direction + 1>(before_turn, before_step, next, part);
    return found ^ known;
  }

  /// Says whether it found any new state.
  BIOTA_INLINE bool extend(const Set* before_turn, const Set* before_step, Set* __restrict next) const {
    Part fresh{};
    Set::for_each_part([&](i32 part)
                           BIOTA_INLINE_LAMBDA { fresh |= extend_part(before_turn, before_step, next, part); });
    return lanes_.any(fresh);
  }

  const Lanes& lanes_;
  const Rhombus<reach, Lanes, half_width>& ground_;
  /// A ring of the latest rounds, each by direction.
  Set layers_[step_cost + 1][6];
};

/// Food is usually near, so a window that is one vector wide is tried first. A way that leaves it takes `near` steps.
template <i32 reach, i32 step_cost, class Lanes, class Food>
BIOTA_INLINE Scent smell_by_layers(const Lanes& lanes, const GroundPlanes& planes, const Food& source, Spot centre,
                                   i32 facing) {
  constexpr i32 near = 7;
  if constexpr (!on_cuda && 2 * reach > near) {
    const Rhombus<reach, Lanes, near> ground(lanes, planes, source, centre);
    const Scent scent = LayeredSearch<reach, step_cost, Lanes, near>(lanes, ground).run(facing, near * step_cost);
    if (scent.value >= 0) return scent;
  }
  const Rhombus<reach, Lanes> ground(lanes, planes, source, centre);
  return LayeredSearch<reach, step_cost, Lanes, 2 * reach>(lanes, ground).run(facing, max_int);
}

/// For a step of any cost. It sweeps over the states, back and forth, until no cost falls any further.
template <i32 reach>
class RelaxingSearch {
 public:
  template <class Lanes>
  BIOTA_INLINE Scent run(const Lanes& lanes, const Rhombus<reach, Lanes>& ground, i32 facing, i32 step_cost) {
    if ((ground.food.column(lanes, column_step(facing)) >> (reach + row_step(facing)) & 1) != 0) return {0, 1};
    if (!ground.has_food) return {-1, 2 * reach};
    start(lanes, ground);
    BIOTA_NO_UNROLL
    for (i32 sweep = 0; relax(sweep % 2 == 1, step_cost);) ++sweep;
    const i32 centre = place_of(0, 0);
    const u32 cost = costs_[centre][facing];
    if (cost == unreached) return {-1, 2 * reach};
    const auto turn_leads = [&](i32 by) BIOTA_INLINE_LAMBDA { return costs_[centre][turned(facing, by)] + 1 == cost; };
    const bool forward = costs_[centre + stride(facing)][facing] + step_cost == cost;
    return {smell_of_way(i32(min<u32>(cost, max_int)), turn_leads(5), turn_leads(1), forward), 2 * reach};
  }

 private:
  /// The rhombus is stored as a square, with a rim of closed hexes.
  static constexpr i32 side = 2 * reach + 3;
  /// Above the cost of a way through every hex, and low enough for the dearest step to be added.
  static constexpr u32 unreached = 0xFF000000;

  static BIOTA_INLINE i32 place_of(i32 across, i32 up) { return (across - up + reach + 1) * side + up + reach + 1; }
  static BIOTA_INLINE i32 stride(i32 direction) {
    return place_of(column_step(direction), row_step(direction)) - place_of(0, 0);
  }

  template <class Lanes>
  BIOTA_INLINE void start(const Lanes& lanes, const Rhombus<reach, Lanes>& ground) {
    BIOTA_NO_UNROLL
    for (i32 place = 0; place < side * side; ++place) {
      const i32 up = place % side - reach - 1;
      const i32 across = place / side - reach - 1 + up;
      const auto holds = [&](const auto& set, i32 column, i32 row) BIOTA_INLINE_LAMBDA {
        return abs(column) <= 2 * reach && abs(row) <= reach && (set.column(lanes, column) >> (reach + row) & 1) != 0;
      };
      open_[place] = holds(ground.open, across, up);
      BIOTA_NO_UNROLL
      for (i32 way = 0; way < 6; ++way)
        costs_[place][way] =
            open_[place] && holds(ground.food, across + column_step(way), up + row_step(way)) ? 0 : unreached;
    }
  }

  /// Says whether any cost fell.
  BIOTA_INLINE bool relax(bool backward, u32 step_cost) {
    bool fell = false;
    BIOTA_NO_UNROLL
    for (i32 count = 0; count < side * side; ++count) {
      const i32 place = backward ? side * side - 1 - count : count;
      if (!open_[place]) continue;
      u32* own = costs_[place];
      BIOTA_UNROLL
      for (i32 way = 0; way < 6; ++way) {
        const u32 best = min(min(own[turned(way, 1)], own[turned(way, 5)]) + 1,
                             min(costs_[place + stride(way)][way], costs_[place - stride(way)][way]) + step_cost);
        fell |= best < own[way];
        own[way] = min(own[way], best);
      }
    }
    return fell;
  }

  u32 costs_[side * side][6];
  bool open_[side * side];
};

}  // namespace biota::kernels::critters
