// Each pass of the cell compiler on its own, with no kernel compiled. Expected values come from evaluating the graph,
// from plain arithmetic, or from a calculation by hand.
#include <random>

#include "dsl/cell/adder.hpp"
#include "dsl/cell/bit_slice.hpp"
#include "dsl/cell/builder.hpp"
#include "dsl/cell/counting_form.hpp"
#include "dsl/cell/infer_ranges.hpp"
#include "dsl/cell/tiling.hpp"
#include "dsl/hipster/checker.hpp"
#include "dsl/hipster/lower.hpp"
#include "tests/support/random_hipster.hpp"
#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

namespace cell = dsl::cell;

/// Cells around the origin, each drawn from its field's range when it is first read.
class RandomCells {
 public:
  RandomCells(const std::vector<cell::Range>& ranges, std::mt19937& random) : ranges_(ranges), random_(random) {}

  cell::Value at(int field, cell::Offset offset) {
    const auto [entry, is_new] = cells_.try_emplace({field, offset.x, offset.y});
    if (is_new) entry->second = draw(ranges_[field]);
    return entry->second;
  }

  /// The value of every node.
  std::vector<cell::Value> evaluate(const cell::Graph& graph) {
    using Kind = cell::Node::Kind;
    std::vector<cell::Value> values;
    for (const cell::Node& node : graph.nodes) {
      values.push_back(node.kind == Kind::constant ? node.value
                       : node.kind == Kind::read   ? at(node.field, node.offset)
                       : node.kind == Kind::noise  ? cell::Value::of(std::uniform_real_distribution()(random_))
                       : node.kind == Kind::look_up
                           ? cell::Value::of(graph.tables[node.field].at(values[node.slots[0]].as_int()))
                           : cell::evaluate(node, values));
    }
    return values;
  }

 private:
  cell::Value draw(const cell::Range& range) {
    if (range.is_listed()) return range.values()[random_() % range.values().size()];
    if (range.type() == cell::Type::real) return cell::Value::of(std::normal_distribution()(random_));
    return cell::Value::of(static_cast<i32>(std::uniform_int_distribution(range.low(), range.high())(random_)));
  }

  const std::vector<cell::Range>& ranges_;
  std::mt19937& random_;
  std::map<std::array<int, 3>, cell::Value> cells_;
};

/// Works out signals straight from the definition of a circuit.
class CircuitProbe {
 public:
  using Planes = std::function<bool(int plane, cell::Offset)>;

  CircuitProbe(const cell::Circuit& circuit, Planes planes) : circuit_(circuit), planes_(std::move(planes)) {}

  bool read(cell::Signal signal) {
    const std::array key{signal.node, signal.at.x, signal.at.y};
    if (!known_.contains(key)) known_[key] = compute(signal);
    return known_[key] != signal.inverted;
  }

 private:
  bool compute(cell::Signal signal) {
    if (!circuit_.is_gate(signal.node)) return !signal.is_constant() && planes_(signal.node - 1, signal.at);
    const cell::Gate& gate = circuit_.gate_of(signal.node);
    int row = 0;
    for (const cell::Signal input : gate.inputs) row = 2 * row + (read(input.moved(signal.at)) ? 1 : 0);
    return (gate.table >> row & 1) != 0;
  }

  const cell::Circuit& circuit_;
  Planes planes_;
  std::map<std::array<int, 3>, bool> known_;
};

struct Lowered {
  explicit Lowered(const Hipster& text) {
    const dsl::hipster::Program program = dsl::hipster::load_program(text.source());
    automaton = lower(program);
    ranges = infer_field_ranges(automaton.updater, first_ranges(text.source(), program));
  }

  cell::Automaton automaton;
  std::vector<cell::Range> ranges;
};

void expect_circuit_agrees(const cell::Circuit& circuit, const cell::Layout& layout, const cell::Graph& updater,
                           RandomCells& cells) {
  CircuitProbe probe(circuit, [&](int plane, cell::Offset at) {
    int field = 0;
    while (plane >= layout.fields[field].first_bit + layout.fields[field].bits) ++field;
    return (layout.fields[field].encode(cells.at(field, at)).value() >> (plane - layout.fields[field].first_bit) & 1) !=
           0;
  });
  const std::vector<cell::Value> values = cells.evaluate(updater);
  for (std::size_t field = 0; field < layout.fields.size(); ++field) {
    const cell::Encoding& encoding = layout.fields[field];
    u64 code = 0;
    for (int bit = 0; bit < encoding.bits; ++bit)
      code |= u64{probe.read(circuit.outputs[encoding.first_bit + bit])} << bit;
    ASSERT_EQ(encoding.decode(code), values[updater.outputs[field]]) << "field " << field;
  }
}

/// Each value must have been computed before it is read, and still be kept then.
void expect_sound_schedule(const cell::Circuit& circuit, const cell::Schedule& schedule) {
  const auto expect_at_hand = [&](cell::Signal input, int user_lag) {
    if (input.is_constant()) return;
    EXPECT_GE(schedule.age(input, user_lag), 0);
    EXPECT_LE(schedule.age(input, user_lag), schedule.kept[input.node]);
  };
  for (const cell::Signal output : circuit.outputs) expect_at_hand(output, schedule.output_lag);
  for (int node = circuit.first_gate(); node < circuit.node_count(); ++node) {
    for (const cell::Signal input : circuit.gate_of(node).inputs) expect_at_hand(input, schedule.lag[node]);
  }
}

class RandomRules : public ::testing::TestWithParam<u32> {
 protected:
  static constexpr u32 rules_in_each = 30;
  static constexpr int trials = 40;

  static void for_each_rule(const std::function<void(const Lowered&, std::mt19937&)>& test) {
    for (u32 seed = GetParam() * rules_in_each; seed < (GetParam() + 1) * rules_in_each && !HasFailure(); ++seed) {
      SCOPED_TRACE(random_hipster(seed).text());
      std::mt19937 random(seed);
      test(Lowered(random_hipster(seed)), random);
    }
  }
};
INSTANTIATE_TEST_SUITE_P(Batch, RandomRules, ::testing::Range(0U, 4U));

TEST_P(RandomRules, NeverLeaveTheirInferredRanges) {
  for_each_rule([](const Lowered& rule, std::mt19937& random) {
    const cell::Graph& updater = rule.automaton.updater;
    for (int trial = 0; trial < trials; ++trial) {
      const std::vector<cell::Value> values = RandomCells(rule.ranges, random).evaluate(updater);
      for (std::size_t field = 0; field < rule.ranges.size(); ++field)
        ASSERT_TRUE(rule.ranges[field].contains(values[updater.outputs[field]])) << "field " << field;
    }
  });
}

TEST_P(RandomRules, HaveCircuitsThatAgreeWithTheirGraphsAndSoundSchedules) {
  u32 sliced = 0;
  for_each_rule([&](const Lowered& rule, std::mt19937& random) {
    const cell::Plan plan = make_plan(rule.automaton, rule.ranges, {Target::Kind::cpu, 256});
    if (!plan.pipeline) return;
    ++sliced;
    expect_sound_schedule(plan.pipeline->circuit, plan.pipeline->schedule);
    for (int trial = 0; trial < trials; ++trial) {
      RandomCells cells(plan.ranges, random);
      expect_circuit_agrees(plan.pipeline->circuit, plan.layout, rule.automaton.updater, cells);
    }
  });
  EXPECT_GE(sliced, rules_in_each / 3);
}

TEST(GraphBuilder, FoldsConstantsSharesEqualNodesAndDropsTheUnused) {
  cell::Builder builder;
  const cell::NodeId five = builder.apply(cell::Op::add, {builder.constant(2), builder.constant(3)});
  EXPECT_EQ(builder.constant_value(five), cell::Value::of(5));
  const cell::NodeId here = builder.read(0, cell::Type::integer, {});
  const cell::NodeId above = builder.read(0, cell::Type::integer, {0, 1});
  const cell::NodeId sum = builder.apply(cell::Op::add, {here, above});
  EXPECT_EQ(builder.apply(cell::Op::add, {above, here}), sum);
  EXPECT_EQ(builder.apply(cell::Op::select, {builder.constant(true), sum, five}), sum);
  EXPECT_EQ(builder.finish({sum}).size(), 3);
}

TEST(GraphBuilder, NeverRegroupsFloats) {
  cell::Builder builder;
  const auto plus = [&](cell::NodeId left, f64 right) {
    return builder.apply(cell::Op::float_add, {left, builder.constant(cell::Type::real, cell::Value::of(right))});
  };
  const cell::Graph graph = builder.finish({plus(plus(builder.read(0, cell::Type::real, {}), 1e20), -1e20)});
  const std::vector ranges{cell::Range::of(cell::Type::real, {cell::Value::of(1.0)})};
  std::mt19937 random(1);
  // The 1 is lost in the first sum.
  EXPECT_EQ(RandomCells(ranges, random).evaluate(graph)[graph.outputs[0]], cell::Value::of(0.0));
}

TEST(CountingForm, FindsAHiddenCountAndNothingInARuleWithADirection) {
  const Lowered hidden(
      {.state = "boolean b;",
       .updater = "float x = 0.0; iterate n over others if n:b then x = x + 0.25; b = x > 0.6 && x < 1.1;"});
  const std::optional<cell::Graph> counted = counting_form(hidden.automaton.updater, hidden.ranges);
  ASSERT_TRUE(counted);
  std::mt19937 random(1);
  for (int trial = 0; trial < 200; ++trial) {
    RandomCells cells(hidden.ranges, random);
    int count = -cells.at(0, {}).as_int();
    for (int place = 0; place < 9; ++place) count += cells.at(0, {place % 3 - 1, place / 3 - 1}).as_int();
    ASSERT_EQ(cells.evaluate(*counted)[counted->outputs[0]].as_bool(), count == 3 || count == 4);
  }
  const Lowered directed({.state = "boolean b;", .updater = "b = (N:b && !S:b) || (E:b && W:b && NE:b);"});
  EXPECT_FALSE(counting_form(directed.automaton.updater, directed.ranges));
}

TEST(Adders, GiveTheWeightedSumModulo32Bits) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 100; ++trial) {
    cell::Circuit circuit(2);
    cell::BitSum sum;
    const u32 bits = random();
    const auto plane_at = [&](int plane, cell::Offset at) { return (bits >> (plane * 16 + at.y * 4 + at.x) & 1) != 0; };
    const auto pick = [&](u32 count) { return static_cast<int>(random() % count); };
    u32 expected = random();
    sum.add(expected);
    for (int term = pick(20); term >= 0; --term) {
      const cell::Signal signal{1 + pick(2), {pick(4), pick(4)}, pick(3) == 0};
      const u32 weight = trial % 2 == 0 ? pick(9) - 2 : random();
      sum.add(signal, weight);
      expected += plane_at(signal.node - 1, signal.at) != signal.inverted ? weight : 0;
    }
    const cell::Word word = sum.to_word(circuit);
    CircuitProbe probe(circuit, plane_at);
    for (int bit = 0; bit < 32; ++bit) ASSERT_EQ(probe.read(word[bit]), (expected >> bit & 1) != 0) << trial;
  }
}

TEST(Circuits, ShareGatesBetweenRowsAndMergeThoseThatFitInOne) {
  cell::Circuit circuit(1);
  const auto at = [](int x, int y) { return cell::Circuit::plane(0, {x, y}); };
  const cell::Signal pair = circuit.both(at(0, 0), at(1, 0));
  EXPECT_EQ(circuit.both(at(0, 5), at(1, 5)), pair.moved({0, 5}));
  EXPECT_EQ(circuit.both(pair, !pair), cell::Signal::constant(false));
  circuit.outputs = {circuit.either(pair, at(0, 1))};
  EXPECT_EQ(circuit.gate_count(), 2);
  EXPECT_EQ(compact(circuit).gate_count(), 1);
}

TEST(Tiles, CoverTheGridAndHaveAHaloAsWideAsAPassCanReach) {
  for (const char* updater : {"b = N:b != (E:b && SW:b);", "f = 0.5 * (NE:f + SW:f) + 0.1;"}) {
    for (const char* size : {"7, 5", "300 cyclic, 41", "2000 cyclic, 1100 cyclic"}) {
      const Lowered rule({.dimension = size, .state = "boolean b; float f;", .updater = updater});
      for (const Target target : {Target{}, Target{Target::Kind::cpu, 512}, Target::cuda()}) {
        const cell::Shape& shape = rule.automaton.shape;
        const cell::Plan plan = make_plan(rule.automaton, rule.ranges, target);
        // Arrays read their first generation from the grid itself.
        EXPECT_GE(plan.tiling.halo, (plan.tiling.depth - (plan.pipeline ? 0 : 1)) * plan.reach.x);
        const cell::Bands bands = choose_bands(shape, plan, 6);
        EXPECT_GE(bands.strips * plan.tiling.strip, shape.x.size);
        EXPECT_LT((bands.strips - 1) * plan.tiling.strip, shape.x.size);
        EXPECT_EQ(bands.rows % bands.patch_rows, 0);
      }
    }
  }
}

}  // namespace
}  // namespace biota::tests
