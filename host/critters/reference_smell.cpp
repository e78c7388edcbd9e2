// The reference's sense of smell, as plain searches forward from the critter.
#include <map>
#include <set>

#include "host/critters/reference_world.hpp"
#include "kernels/critters/smell_by_cost.hpp"

namespace biota::host::critters {
namespace {

/// A search over where a critter can stand and face. Each state keeps the lowest first step that reaches it soonest.
i32 fewest_actions(const ReferenceWorld& world, const Critter& critter) {
  constexpr i32 not_moved = 6;
  using State = std::array<i32, 4>;  // Column, row, direction, and whether it has moved.
  std::map<State, i32> frontier{{{critter.spot.column, critter.spot.row, critter.direction, 0}, not_moved}};
  std::map<State, i32> seen = frontier;
  for (i32 actions = 1; actions <= world.laws.max_smell_distance; ++actions) {
    std::map<State, i32> next;
    i32 best = not_moved;
    const auto reach = [&](const State& state, i32 first) {
      if (!seen.contains(state)) next[state] = std::min(next.emplace(state, first).first->second, first);
    };
    for (const auto& [state, first] : frontier) {
      for (const i32 turn : {1, 5}) reach({state[0], state[1], (state[2] + turn) % 6, state[3]}, first);
      for (const i32 direction : {state[2], (state[2] + 3) % 6}) {
        const Spot there = step_from({state[0], state[1]}, direction);
        const i32 way = first == not_moved ? (direction - critter.direction + 6) % 6 : first;
        if (world.food_at(there) > 0) best = std::min(best, way);
        if (!world.is_rock(there)) reach({there.column, there.row, state[2], 1}, way);
      }
    }
    if (best != not_moved) return 1000 * actions + best;
    seen.insert(next.begin(), next.end());
    frontier = std::move(next);
  }
  return k::no_smell;
}

bool is_in_range(const ReferenceWorld& world, Spot from, Spot to) {
  const Place one = dsl::critter::place_of(from, world.laws.dialect);
  const Place other = dsl::critter::place_of(to, world.laws.dialect);
  return (std::abs(one.column - other.column) + std::abs(one.row - other.row)) / 2 <= world.laws.max_smell_distance;
}

/// Dijkstra's search. Of equally cheap ways to a state, that with the preferred first action comes first.
i32 cheapest_way(const ReferenceWorld& world, const Critter& critter) {
  struct Move {
    i32 code;
    i32 turn;
    i32 steps;
  };
  // Left, right, forward and backward, which is the order of preference.
  constexpr Move moves[] = {{1, 5, 0}, {3, 1, 0}, {0, 0, 1}, {2, 0, -1}};
  constexpr i32 no_action = -1;
  using State = std::array<i32, 3>;  // Column, row and direction.
  std::set<std::tuple<i64, i32, State>> waiting{
      {0, no_action, {critter.spot.column, critter.spot.row, critter.direction}}};
  std::set<State> done;
  while (!waiting.empty()) {
    const auto [cost, first, state] = waiting.extract(waiting.begin()).value();
    // The start may be come back to, since steps can be free.
    if (first != no_action && !done.insert(state).second) continue;
    const Spot spot{state[0], state[1]};
    const Spot ahead = step_from(spot, state[2]);
    if (world.food_at(ahead) > 0 && is_in_range(world, critter.spot, ahead))
      return first == no_action ? 0 : 10 * static_cast<i32>(std::min<i64>(cost, k::dearest_way)) + moves[first].code;
    for (i32 action = 0; action < 4; ++action) {
      const Move& move = moves[action];
      const Spot there = step_from(spot, state[2], move.steps);
      if (world.is_rock(there) || !is_in_range(world, critter.spot, there)) continue;
      waiting.insert({cost + (move.steps == 0 ? 1 : world.laws.move_cost),
                      first == no_action ? action : first,
                      {there.column, there.row, (state[2] + move.turn) % 6}});
    }
  }
  return -1;
}

}  // namespace

i32 smell(const ReferenceWorld& world, const Critter& critter) {
  return world.laws.dialect.smells_by_cost ? cheapest_way(world, critter) : fewest_actions(world, critter);
}

}  // namespace biota::host::critters
