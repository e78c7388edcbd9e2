// Each pass of the cell compiler on its own. Expected values come from evaluating the graph,
// from plain arithmetic, or from a calculation by hand.
#include <random>

#include "dsl/cell/adder.hpp"
#include "dsl/cell/bit_slice.hpp"
#include "dsl/cell/builder.hpp"
#include "dsl/cell/counting_form.hpp"
#include "dsl/cell/infer_ranges.hpp"
#include "dsl/cell/replace_sums.hpp"
#include "dsl/hipster/checker.hpp"
#include "dsl/hipster/lower.hpp"
#include "dsl/rules/lower.hpp"
#include "dsl/rules/rule_string.hpp"
#include "host/automata/compiled_engine.hpp"
#include "tests/support/cell_verifier.hpp"
#include "tests/support/circuit_probe.hpp"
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

TEST_P(RandomRules, AreWellFormedAfterEveryPass) {
  for_each_rule([](const Lowered& rule, std::mt19937& /*random*/) { verify_every_pass(rule.automaton, rule.ranges); });
}

TEST_P(RandomRules, ThatAreStochasticAreWellFormedAfterEveryPass) {
  for (u32 seed = GetParam() * rules_in_each; seed < (GetParam() + 1) * rules_in_each && !HasFailure(); ++seed) {
    SCOPED_TRACE(random_stochastic_hipster(seed).text());
    const Lowered rule(random_stochastic_hipster(seed));
    verify_every_pass(rule.automaton, rule.ranges);
  }
}

TEST_P(RandomRules, HaveCircuitsThatAgreeWithTheirGraphs) {
  u32 sliced = 0;
  for_each_rule([&](const Lowered& rule, std::mt19937& random) {
    const cell::Plan plan = make_plan(rule.automaton, rule.ranges, {Target::Kind::cpu, 256});
    if (plan.strategy->circuit() == nullptr) return;
    ++sliced;
    for (int trial = 0; trial < trials; ++trial) {
      RandomCells cells(plan.ranges, random);
      expect_circuit_agrees(*plan.strategy->circuit(), plan.layout, rule.automaton.updater, cells);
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
      verify_every_pass(rule.automaton, rule.ranges);
    }
  }
}

/// Its next state is three times the sum of the squares over a T, plus the count of threes in a column, modulo 4.
cell::Automaton with_two_sums() {
  const auto summand = [](bool squares) {
    cell::Builder builder;
    const cell::NodeId own = builder.read(0, cell::Type::integer, {});
    const cell::NodeId is_three = builder.apply(cell::Op::equal, {own, builder.constant(3)});
    return builder.finish(
        {squares ? builder.look_up({0, 1, 4, 9}, own)
                 : builder.apply(cell::Op::select, {is_three, builder.constant(1), builder.constant(0)})});
  };
  cell::Builder builder;
  const cell::NodeId squares = builder.sum(
      {summand(true), std::make_shared<const cell::Weights>(cell::Weights{{1, -9, 9}, {0, 0, 0}}), {}, true});
  const cell::NodeId threes =
      builder.sum({summand(false),
                   std::make_shared<const cell::Weights>(cell::Weights{{-1, 2, 2}, {-2, 2, 2}, {-3, 2, 2}}),
                   {},
                   true});
  const cell::NodeId total =
      builder.apply(cell::Op::add, {builder.apply(cell::Op::multiply, {squares, builder.constant(3)}), threes});
  return {{2, {40}, {9}, {{"s", cell::Type::integer}}},
          builder.finish({builder.apply(cell::Op::remainder, {total, builder.constant(4)})}),
          summand(true)};
}

TEST(NeighbourhoodSums, WrittenOutGiveTheSumsOfTheirSummands) {
  const cell::Automaton automaton = with_two_sums();
  const std::vector ranges{cell::Range::between(0, 3)};
  verify_every_pass(automaton, ranges);
  EXPECT_EQ(reach_of(automaton.updater), (cell::Offset{9, 3}));
  const cell::Graph expanded = expand_sums(automaton.updater, automaton.shape);
  std::mt19937 random(1);
  for (int trial = 0; trial < 50; ++trial) {
    RandomCells cells(ranges, random);
    const auto square = [&](int x, int y) { return cells.at(0, {x, y}).as_int() * cells.at(0, {x, y}).as_int(); };
    int expected = 3 * square(0, 0);
    for (int x = -9; x <= 9; ++x) expected += 3 * square(x, 1);
    for (int y = -3; y <= -1; ++y) expected += square(2, y) == 9 ? 1 : 0;
    ASSERT_EQ(cells.evaluate(expanded)[expanded.outputs[0]].as_int(), expected % 4);
  }
}

TEST(NeighbourhoodSums, RunningSumsAreNotOfferedWhereARunCouldOverflowThem) {
  cell::Builder summand;
  cell::Builder updater;
  const cell::NodeId sum = updater.sum({summand.finish({summand.read(0, cell::Type::integer, {})}),
                                        std::make_shared<const cell::Weights>(cell::Weights{{0, -8, 8}}),
                                        {},
                                        true});
  const cell::NodeId next = updater.apply(cell::Op::bit_and, {sum, updater.constant(1)});
  const cell::Automaton automaton{{2, {40}, {9}, {{"s", cell::Type::integer}}}, updater.finish({next})};
  const auto has_stages = [&](i64 low, i64 high) {
    return !make_plan(automaton, {cell::Range::between(low, high)}, {}).strategy->stages().empty();
  };
  EXPECT_TRUE(has_stages(0, 65535 / 17));
  EXPECT_FALSE(has_stages(0, 65535 / 17 + 1));
  EXPECT_FALSE(has_stages(-1, 1));
}

TEST(Strategies, AreEachOfferedForACountAndTheCheapestIsTaken) {
  const auto plans_for = [](const char* text) {
    const dsl::rules::Rule rule = dsl::rules::parse_rule(text).value();
    const cell::Automaton automaton = lower(rule, {2, {300}, {200}, {field_of(rule)}});
    verify_every_pass(automaton, {range_of(rule)});
    std::vector<cell::Plan> plans = possible_plans(automaton, {range_of(rule)}, {});
    std::ranges::sort(plans, {}, &cell::Plan::cost);
    std::string names;
    for (const cell::Plan& plan : plans)
      names += plan.is_on_planes() ? "planes " : plan.strategy->stages().empty() ? "arrays " : "sums ";
    EXPECT_EQ(describe(make_plan(automaton, {range_of(rule)}, {})), describe(plans[0]));
    return names;
  };
  EXPECT_EQ(plans_for("B3/S23"), "planes arrays sums ");
  EXPECT_EQ(plans_for("R5,C0,M1,S34..58,B34..45,NM"), "planes sums arrays ");
  EXPECT_EQ(plans_for("R10,C0,M0,S150..400,B225..400,NM"), "sums ");
  EXPECT_EQ(plans_for("B2-a/S12"), "planes arrays ");
}

/// No language has two sums in a rule yet, so this is the only test that launches several.
TEST(NeighbourhoodSums, RunOnEveryBackEndAsTheirGraphSays) {
  const cell::Automaton automaton = with_two_sums();
  const cell::Shape& shape = automaton.shape;
  const auto first = [](i64 x, i64 y) { return static_cast<i32>((x * x + 7 * y + x * y) % 4); };
  const auto square = [&](i64 x, i64 y) {
    return first((x + 40) % 40, (y + 9) % 9) * first((x + 40) % 40, (y + 9) % 9);
  };
  for (const BackendCase& backend : each_kernel_variant()) {
    host::automata::Grid grid(shape);
    for (i64 place = 0; place < shape.cells(); ++place)
      grid.set(0, place % 40, place / 40, cell::Value::of(first(place % 40, place / 40)));
    const host::automata::DenseEngine engine =
        make_compiled_engine(automaton, host::automata::FirstCells(std::move(grid)), 1, backend.open());
    engine.parts.stepper->advance(0, 1);
    engine.store->visit_rows(0, 9, [&](i64 y, std::span<const u8> row) {
      for (i64 x = 0; x < 40; ++x) {
        int expected = 3 * square(x, y);
        for (int dx = -9; dx <= 9; ++dx) expected += 3 * square(x + dx, y + 1);
        for (int dy = -3; dy <= -1; ++dy) expected += square(x + 2, y + dy) == 9 ? 1 : 0;
        ASSERT_EQ(host::automata::RowFormat(shape).value(row, 0, x).as_int(), expected % 4)
            << backend << x << ", " << y;
      }
    });
  }
}

}  // namespace
}  // namespace biota::tests
