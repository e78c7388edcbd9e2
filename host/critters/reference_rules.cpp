// The reference's interpreter of rules and sensors.
#include <stdexcept>

#include "host/critters/reference_world.hpp"

namespace biota::host::critters {
namespace {

using dsl::critter::Node;
using k::Kind;

class RuleInterpreter {
 public:
  RuleInterpreter(const ReferenceWorld& world, Resident& critter)
      : world_(world), dialect_(world.laws.dialect), critter_(critter), draws_(world.keys.turn, critter.id) {}

  Decision run() {
    const std::vector<Node>& rules = critter_.rules->tree.children;
    for (i32 pass = 1; pass <= world_.laws.max_rules_per_turn; ++pass) {
      critter_.fixed[k::pass_entry] = pass;
      const auto rule =
          std::find_if(rules.begin(), rules.end(), [&](const Node& candidate) { return holds(candidate.children[0]); });
      if (rule == rules.end()) break;
      critter_.last_rule = static_cast<i32>(rule - rules.begin());
      critter_.fired |= k::rule_bit(critter_.last_rule);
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
    if (entry == dialect_.entry_of_posture() && value >= 0 && value <= 99) critter_.fixed[k::posture_entry] = value;
    if (entry >= dialect_.first_free_entry() && entry < critter_.fixed[k::memsize_entry])
      critter_.general[entry - dialect_.first_free_entry()] = value;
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
      case Kind::divide: return dialect_.quotient(a, b);
      case Kind::modulo: return dialect_.modulo(a, b);
      case Kind::negate: return kernels::negate(a);
      case Kind::memory: return critter_.mem(a, dialect_);
      case Kind::nearby: return sense(step_from(critter_.spot, critter_.direction + a % 6 + 6), false);
      case Kind::ahead: return ahead(a);
      case Kind::random: return a < 2 ? 0 : draws_.below(a);
      case Kind::smell:
        if (!smell_) smell_ = world_.laws.compatible ? 0 : smell(world_, critter_);
        return *smell_;
      default: throw std::logic_error("not an expression");
    }
  }

  i32 ahead(i32 given) const {
    const bool ignore_critter = dialect_.senses_ground_alone && given < 0;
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
    const i32 thousands = !dialect_.has_tag ? size : dialect_.shows_tag_first ? tag * 100 + size : size * 100 + tag;
    return thousands * 1000 + other->fixed[k::posture_entry] * 10 + (other->direction - critter_.direction + 6) % 6;
  }

  const ReferenceWorld& world_;
  Dialect dialect_;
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
