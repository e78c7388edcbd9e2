#include "dsl/rules/lower.hpp"

#include <bit>
#include <set>

#include <fmt/ranges.h>
#include <limits>
#include "base/error.hpp"
#include "dsl/cell/builder.hpp"
#include "dsl/cell/parameters.hpp"
#include "dsl/rules/diagram.hpp"
#include "dsl/rules/lower_marks.hpp"
#include "dsl/rules/table_form.hpp"

namespace biota::dsl::rules {
namespace {

using cell::NodeId;
using cell::Op;
using cell::Type;

/// The same rule as a count of neighbours, if it is one.
std::optional<CountRule> as_count(const MapRule& rule) {
  u32 heeded = 0;
  for (int block = 0; block < 512; ++block) {
    for (int bit = 0; bit < 9; ++bit)
      heeded |= bit != MapRule::centre_bit && rule.lives[block] != rule.lives[block ^ 1 << bit] ? 1 << bit : 0;
  }
  std::map<std::pair<u32, int>, bool> by_count;
  for (u32 block = 0; block < 512; ++block) {
    const std::pair key(block >> MapRule::centre_bit & 1, std::popcount(block & heeded));
    if (by_count.emplace(key, rule.lives[block]).first->second != rule.lives[block]) return std::nullopt;
  }
  CountRule counting;
  for (int bit = 0; bit < 9; ++bit) {
    const Offset at = MapRule::offset_of(bit);
    if ((heeded >> bit & 1) != 0) counting.runs.push_back({at.y, at.x, at.x});
  }
  for (const auto& [key, lives] : by_count) {
    CountRule::Ranges& ranges = key.first == 0 ? counting.birth : counting.survival;
    if (lives && (ranges.empty() || ranges.back().second != key.second - 1)) ranges.emplace_back(key.second, 0);
    if (lives) ranges.back().second = key.second;
  }
  return counting;
}

class Lowering {
 public:
  explicit Lowering(const Rule& rule, bool is_data = false) : rule_(rule), is_data_(is_data) {}

  /// The phases have this rule's states.
  cell::Graph updater(std::span<const Rule> phases, const cell::Shape& shape) {
    const auto next_by = [this](const Rule& phase) {
      return std::visit([this](const auto& transition) { return next(transition); }, phase.transition);
    };
    if (phases.size() == 1) return builder_.finish({next_by(phases[0])});
    const NodeId generation = builder_.coordinate(cell::Coordinate::generation, shape);
    return builder_.finish({apply(Op::select, {is_odd(generation), next_by(phases[1]), next_by(phases[0])})});
  }

  cell::Graph mapper() {
    const std::vector<u32> palette = palette_of(rule_);
    const std::vector<i32> colours(palette.begin(), palette.end());
    return builder_.finish({rule_.states == 2 ? apply(Op::select, {state({}), number(colours[1]), number(colours[0])})
                                              : builder_.look_up(colours, state({}))});
  }

  cell::Graph summand(const std::vector<i32>& state_weights) {
    if (state_weights.empty()) return builder_.finish({one_if(is_alive({}))});
    return builder_.finish({builder_.look_up(state_weights, rule_.states == 2 ? one_if(state({})) : state({}))});
  }

 private:
  NodeId apply(Op op, std::vector<NodeId> operands) { return builder_.apply(op, std::move(operands)); }
  NodeId number(i32 value) { return builder_.constant(value); }
  NodeId one_if(NodeId condition) { return apply(Op::select, {condition, number(1), number(0)}); }
  NodeId state(Offset at) { return builder_.read(0, field_of(rule_).type, at); }
  NodeId state_constant(i32 value) { return rule_.states == 2 ? builder_.constant(value == 1) : number(value); }
  NodeId is(Offset at, i32 value) { return apply(Op::equal, {state(at), state_constant(value)}); }

  NodeId is_odd(NodeId value) { return apply(Op::equal, {apply(Op::bit_and, {value, number(1)}), number(1)}); }
  NodeId is_alive(Offset at) {
    return std::holds_alternative<MarkedRule>(rule_.transition) ? is_odd(state(at)) : is(at, 1);
  }

  NodeId after_life_or_death(NodeId lives) {
    if (rule_.states == 2) return lives;
    const NodeId own = state({});
    const NodeId ends = apply(Op::logical_or, {is({}, 0), is({}, rule_.states - 1)});
    const NodeId aged = apply(
        Op::select, {ends, number(0), apply(Op::min, {apply(Op::add, {own, number(1)}), number(rule_.states - 1)})});
    return apply(Op::select, {apply(Op::logical_and, {apply(Op::less, {own, number(2)}), lives}), number(1), aged});
  }

  /// Decides on the block's bits from `bit` down, given those above it. The builder merges equal branches.
  NodeId decide(const MapRule& rule, int block, int bit) {
    if (bit < 0) return builder_.constant(static_cast<bool>(rule.lives[block]));
    return apply(Op::select, {is_alive(MapRule::offset_of(bit)), decide(rule, block | 1 << bit, bit - 1),
                              decide(rule, block, bit - 1)});
  }

  /// The polynomial in those inputs, each 0 or 1, whose coefficients start at number `first`.
  NodeId polynomial(std::span<const NodeId> inputs, int first, int size) {
    if (inputs.empty()) {
      const NodeId word = builder_.parameter(first / 32, Type::integer, any_int);
      return apply(Op::bit_and, {apply(Op::shift_right, {word, number(first % 32)}), number(1)});
    }
    const std::span<const NodeId> rest = inputs.first(inputs.size() - 1);
    const NodeId without = polynomial(rest, first, size);
    const int with = first + (1 << rest.size());
    if (with >= size) return without;
    return apply(Op::bit_xor, {without, apply(Op::bit_and, {inputs.back(), polynomial(rest, with, size)})});
  }

  NodeId lives_by_parameters(const MapRule& rule) {
    const TableForm form = table_form_of(rule);
    std::vector<NodeId> inputs;
    cell::Weights neighbours;
    for (int bit = 0; bit < 9; ++bit) {
      const Offset at = MapRule::offset_of(bit);
      if ((rule.neighbours >> bit & 1) != 0) neighbours.push_back({at.y, at.x, at.x});
      if (!form.counts || bit == MapRule::centre_bit) inputs.push_back(one_if(is_alive(at)));
    }
    for (int bit = 0; form.counts && bit < TableForm::counting_inputs; ++bit)
      inputs.push_back(
          apply(Op::bit_and, {apply(Op::shift_right, {count_of(neighbours, {}), number(bit)}), number(1)}));
    return apply(Op::equal, {polynomial(inputs, 0, form.size()), number(1)});
  }

  NodeId count_of(const cell::Weights& cells, const std::vector<i32>& state_weights) {
    if (!counted_ || *counted_ != cells) counted_ = std::make_shared<const cell::Weights>(cells);
    return builder_.sum(
        {.summand = Lowering(rule_).summand(state_weights), .weights = counted_, .reads_blank_margins = true});
  }

  NodeId lives(const MapRule& rule) {
    if (is_data_) return lives_by_parameters(rule);
    const std::optional<CountRule> counting = as_count(rule);
    return counting ? lives(*counting) : decide(rule, 0, 8);
  }

  NodeId lives_by_parameters(const CountRule& rule, NodeId count) {
    int parameters = 0;
    const auto bound = [&] { return builder_.parameter(parameters++, Type::integer, {0, rule.total_weight()}); };
    const auto within = [&](const CountRule::Ranges& ranges) {
      NodeId any = builder_.constant(false);
      for (std::size_t i = 0; i < ranges.size(); ++i) {
        const NodeId is_enough = apply(Op::greater_equal, {count, bound()});
        any =
            apply(Op::logical_or, {any, apply(Op::logical_and, {is_enough, apply(Op::less_equal, {count, bound()})})});
      }
      return any;
    };
    const NodeId is_born = within(rule.birth);
    return apply(Op::select, {is_alive({}), within(rule.survival), is_born});
  }

  NodeId lives(const CountRule& rule) {
    const NodeId count = count_of(rule.runs, rule.state_weights);
    if (is_data_) return lives_by_parameters(rule, count);
    const auto within = [&](const CountRule::Ranges& ranges) {
      NodeId any = builder_.constant(false);
      for (const auto& [low, high] : ranges) {
        const NodeId inside = low == high ? apply(Op::equal, {count, number(low)})
                                          : apply(Op::logical_and, {apply(Op::greater_equal, {count, number(low)}),
                                                                    apply(Op::less, {count, number(high + 1)})});
        any = apply(Op::logical_or, {any, inside});
      }
      return any;
    };
    return apply(Op::select, {is_alive({}), within(rule.survival), within(rule.birth)});
  }

  NodeId next(const MapRule& rule) { return after_life_or_death(lives(rule)); }
  NodeId next(const CountRule& rule) { return after_life_or_death(lives(rule)); }

  NodeId next(const MarkedRule& rule) {
    std::vector<NodeId> neighbours;
    for (int bit = 0; bit < 9; ++bit) {
      if ((rule.plain.neighbours >> bit & 1) != 0) neighbours.push_back(state(MapRule::offset_of(bit)));
    }
    return next_marked_state(builder_, rule_.states, state({}), neighbours, lives(rule.plain));
  }

  NodeId next(const TableRule& rule) {
    if (const std::optional<TreeRule> whole = diagram_of(rule, rule_.states)) return next(*whole);
    const std::vector<TreeRule> parts = partial_diagrams_of(rule, rule_.states);
    NodeId result = state({});
    for (auto part = parts.rbegin(); part != parts.rend(); ++part) {
      const NodeId found = as_look_ups(*part);
      result = apply(Op::select, {apply(Op::less, {found, number(rule_.states)}), found, result});
    }
    return result;
  }

  /// A small diagram becomes choices, which can be sliced into gates. A large one is walked through tables.
  NodeId next(const TreeRule& rule) {
    constexpr std::size_t most_choices = 160;
    std::size_t choices = 0;
    for (const std::vector<i32>& level : rule.levels) {
      for (auto row = level.begin(); row != level.end(); row += rule_.states)
        choices += std::set(row, row + rule_.states).size() - 1;
    }
    return choices <= most_choices || rule_.states == 2 ? as_choices(rule) : as_look_ups(rule);
  }

  NodeId as_choices(const TreeRule& rule) {
    std::vector<NodeId> below;
    for (i32 value = 0; value < rule_.states; ++value) below.push_back(state_constant(value));
    for (std::size_t level = rule.levels.size(); level-- > 0;) {
      std::vector<NodeId> nodes;
      for (auto row = rule.levels[level].begin(); row != rule.levels[level].end(); row += rule_.states) {
        std::map<NodeId, NodeId> conditions;
        for (i32 value = 1; value < rule_.states; ++value) {
          if (row[value] == row[0]) continue;
          NodeId& condition = conditions.emplace(below[row[value]], builder_.constant(false)).first->second;
          condition = apply(Op::logical_or, {condition, is(rule.inputs[level], value)});
        }
        NodeId& node = nodes.emplace_back(below[row[0]]);
        for (const auto& [child, condition] : conditions) node = apply(Op::select, {condition, child, node});
      }
      below = std::move(nodes);
    }
    return below[0];
  }

  NodeId as_look_ups(const TreeRule& rule) {
    NodeId row_start = number(0);
    for (std::size_t level = 0; level < rule.levels.size(); ++level) {
      std::vector<i32> entries = rule.levels[level];
      for (i32& entry : entries) entry *= level + 1 < rule.levels.size() ? rule_.states : 1;
      row_start = builder_.look_up(std::move(entries), apply(Op::add, {row_start, state(rule.inputs[level])}));
    }
    return row_start;
  }

  static constexpr std::pair<i32, i32> any_int{std::numeric_limits<i32>::min(), std::numeric_limits<i32>::max()};

  const Rule& rule_;
  bool is_data_;
  std::shared_ptr<const cell::Weights> counted_;
  cell::Builder builder_;
};

Family family_of_table(const MapRule& rule) {
  const TableForm form = table_form_of(rule);
  Family family{form.counts ? fmt::format("count of {}", rule.neighbours) : "table"};
  family.parameters.resize(kernels::ceil_divide(form.size(), 32));
  for (int i = 0; i < form.size(); ++i)
    family.parameters[i / 32].bits |= static_cast<u64>(form.coefficients[i]) << i % 32;
  return family;
}

std::optional<Family> family_of_ranges(const CountRule& rule) {
  Family family{fmt::format("{} and {} ranges, weights {}", rule.birth.size(), rule.survival.size(),
                            fmt::join(rule.state_weights, " "))};
  for (const CountRule::Run& run : rule.runs)
    family.name += fmt::format(", {} {} {} {}", run.y, run.first_x, run.last_x, run.weight);
  for (const CountRule::Ranges* ranges : {&rule.birth, &rule.survival}) {
    for (const auto& [low, high] : *ranges) {
      if (std::min(low, high) < 0 || std::max(low, high) > rule.total_weight()) return std::nullopt;
      family.parameters.insert(family.parameters.end(), {cell::Value::of(low), cell::Value::of(high)});
    }
  }
  return family.parameters.size() <= cell::most_parameters ? std::optional(family) : std::nullopt;
}

}  // namespace

std::optional<Family> family_of(const Rule& rule) {
  std::optional<Family> family;
  if (const auto* table = std::get_if<MapRule>(&rule.transition)) family = family_of_table(*table);
  if (const auto* ranges = std::get_if<CountRule>(&rule.transition)) family = family_of_ranges(*ranges);
  if (family) family->name += fmt::format(", {} states", rule.states);
  return family;
}

cell::Automaton lower_as_data(const Rule& rule, const cell::Shape& shape) {
  std::optional<Family> family = family_of(rule);
  if (!family) return lower(rule, shape);
  return {.shape = shape,
          .updater = Lowering(rule, true).updater({&rule, 1}, shape),
          .mapper = Lowering(rule).mapper(),
          .parameters = std::move(family->parameters)};
}

cell::Range range_of(const Rule& rule) {
  std::vector<cell::Value> values;
  for (i32 state = 0; state < rule.states; ++state) values.push_back(cell::Value::of(state));
  return cell::Range::of(field_of(rule).type, values);
}

cell::Automaton lower(const Rule& rule, const cell::Shape& shape) { return lower(std::span(&rule, 1), shape); }

cell::Automaton lower(std::span<const Rule> phases, const cell::Shape& shape) {
  const Rule& rule = phases[0];
  try {
    return {shape, Lowering(rule).updater(phases, shape), Lowering(rule).mapper()};
  } catch (const Error& error) {
    throw Error("the rule {} cannot run: {}", rule.name, error.what());
  }
}

}  // namespace biota::dsl::rules
