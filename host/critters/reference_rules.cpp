// The reference's interpreter of rules and sensors.
#include <map>
#include <stdexcept>

#include "host/critters/reference_world.hpp"

namespace biota::host::critters {
namespace {

using dsl::critter::Node;
using k::Kind;

/// A search over where a critter can stand and face. Each state keeps the lowest first step that reaches it soonest.
i32 follow_nose(const ReferenceWorld& world, const Critter& critter) {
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

class RuleInterpreter {
 public:
  RuleInterpreter(const ReferenceWorld& world, Resident& critter)
      : world_(world), critter_(critter), draws_(world.keys.turn, critter.id) {}

  Decision run() {
    const std::vector<Node>& rules = critter_.rules->tree.children;
    for (i32 pass = 1; pass <= world_.laws.max_rules_per_turn; ++pass) {
      critter_.fixed[k::pass_entry] = pass;
      const auto rule =
          std::find_if(rules.begin(), rules.end(), [&](const Node& candidate) { return holds(candidate.children[0]); });
      if (rule == rules.end()) break;
      critter_.last_rule = static_cast<i32>(rule - rules.begin());
      for (const Node& part : rule->children[1].children) {
        if (part.kind != Kind::update) return {part.kind, part.children.empty() ? 0 : value_of(part.children[0])};
        const i32 entry = value_of(part.children[0]);
        assign(entry, value_of(part.children[1]));
      }
    }
    return {};
  }

 private:
  void assign(i32 entry, i32 value) {
    if (entry == k::posture_entry && value >= 0 && value <= 99) critter_.fixed[entry] = value;
    if (entry >= k::fixed_entries && entry < critter_.fixed[k::memsize_entry])
      critter_.general[entry - k::fixed_entries] = value;
  }

  bool holds(const Node& node) {
    if (node.kind == Kind::both) return holds(node.children[0]) && holds(node.children[1]);
    if (node.kind == Kind::either) return holds(node.children[0]) || holds(node.children[1]);
    const i32 a = value_of(node.children[0]);
    const i32 b = value_of(node.children[1]);
    switch (node.kind) {
      case Kind::less: return a < b;
      case Kind::less_equal: return a <= b;
      case Kind::equal: return a == b;
      case Kind::greater_equal: return a >= b;
      case Kind::greater: return a > b;
      default: return a != b;
    }
  }

  i32 value_of(const Node& node) {
    const i32 a = node.children.empty() ? 0 : value_of(node.children[0]);
    const i32 b = node.children.size() < 2 ? 0 : value_of(node.children[1]);
    switch (node.kind) {
      case Kind::number: return node.value;
      case Kind::add: return kernels::add(a, b);
      case Kind::subtract: return kernels::subtract(a, b);
      case Kind::multiply: return kernels::multiply(a, b);
      case Kind::divide: return k::Dialect::quotient(a, b);
      case Kind::modulo: return k::Dialect::modulo(a, b);
      case Kind::negate: return kernels::negate(a);
      case Kind::memory: return critter_.mem(a);
      case Kind::nearby: return sense(step_from(critter_.spot, critter_.direction + a % 6 + 6), false);
      case Kind::ahead: return ahead(a);
      case Kind::random: return a < 2 ? 0 : draws_.below(a);
      case Kind::smell:
        if (!smell_) smell_ = world_.laws.compatible ? 0 : follow_nose(world_, critter_);
        return *smell_;
      default: throw std::logic_error("not an expression");
    }
  }

  i32 ahead(i32 given) const {
    const bool ignore_critter = world_.laws.dialect.senses_ground_alone && given < 0;
    // Anything this far is off every map.
    const i32 distance = std::clamp(ignore_critter ? -(given + 1) : given, 0, 10'000'000);
    return sense(step_from(critter_.spot, critter_.direction, distance), ignore_critter);
  }

  i32 sense(Spot spot, bool ignore_critter) const {
    if (world_.is_rock(spot)) return world_.laws.rock_value;
    const Resident* other = world_.critter_at(spot);
    if (other == nullptr || ignore_critter) return world_.food_at(spot) == 0 ? 0 : -world_.food_at(spot) - 1;
    const i32 size = other->fixed[k::size_entry];
    const i32 tag = other->fixed[k::tag_entry];
    return (world_.laws.dialect.shows_tag_first ? tag * 100'000 + size * 1000 : size * 100'000 + tag * 1000) +
           other->fixed[k::posture_entry] * 10 + (other->direction - critter_.direction + 6) % 6;
  }

  const ReferenceWorld& world_;
  Resident& critter_;
  kernels::Draws draws_;
  std::optional<i32> smell_;
};

}  // namespace

Decision decide(const ReferenceWorld& world, Resident& critter) {
  const Decision decision = RuleInterpreter(world, critter).run();
  critter.fixed[k::pass_entry] = 1;
  return decision;
}

}  // namespace biota::host::critters
