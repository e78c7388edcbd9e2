#include "tests/support/cell_verifier.hpp"

#include <gtest/gtest.h>

#include "dsl/cell/counting_form.hpp"
#include "dsl/cell/infer_ranges.hpp"
#include "dsl/cell/replace_sums.hpp"
#include "dsl/cell/separate_coordinates.hpp"
#include "dsl/cell/separate_draws.hpp"
#include "dsl/cell/tabulate_floats.hpp"
#include "dsl/cell/thresholds.hpp"
#include "dsl/cell/tiling.hpp"

namespace biota::tests {
namespace {

namespace cell = dsl::cell;

std::vector<cell::Type> types_of(const std::vector<cell::Range>& ranges) {
  std::vector<cell::Type> types;
  for (const cell::Range& range : ranges) types.push_back(range.type());
  return types;
}

cell::Type type_by_definition(const cell::Graph& graph, const cell::Node& node, const std::vector<cell::Type>& fields) {
  using Kind = cell::Node::Kind;
  switch (node.kind) {
    case Kind::parameter:
    case Kind::constant: return node.type;
    case Kind::read: return fields.at(node.field);
    case Kind::noise: return cell::Type::real;
    case Kind::chance:
    case Kind::wins: return cell::Type::boolean;
    case Kind::coordinate:
    case Kind::priority: return cell::Type::integer;
    case Kind::look_up: EXPECT_FALSE(graph.tables.at(node.field).empty()); return cell::Type::integer;
    case Kind::sum: EXPECT_LT(node.field, std::ssize(graph.sums)); return cell::Type::integer;
    default:
      if (node.op != cell::Op::select) return info(node.op).result;
      EXPECT_EQ(graph.nodes[node.slots[0]].type, cell::Type::boolean);
      EXPECT_EQ(graph.nodes[node.slots[1]].type, graph.nodes[node.slots[2]].type);
      return graph.nodes[node.slots[1]].type;
  }
}

void verify_sum(const cell::NeighbourhoodSum& sum, const std::vector<cell::Type>& fields) {
  verify(sum.summand, fields);
  ASSERT_EQ(sum.summand.outputs.size(), 1);
  EXPECT_EQ(sum.summand.nodes[sum.summand.outputs[0]].type, cell::Type::integer);
  EXPECT_EQ(reach_of(sum.summand), cell::Offset{});
  EXPECT_TRUE(sum.summand.sums.empty() && !depends_on_coordinates(sum.summand));
  for (const cell::RowRun& run : *sum.weights) EXPECT_LE(run.first_x, run.last_x);
}

void verify_tiles(const cell::Plan& plan, const cell::Shape& shape) {
  // All but a pipeline of gates read their first generation from the grid itself.
  EXPECT_GE(plan.tiling.halo, (plan.tiling.depth - (plan.strategy->circuit() != nullptr ? 0 : 1)) * plan.reach.x);
  EXPECT_TRUE(plan.tiling.depth >= 1 && plan.tiling.depth <= plan.deepest);
  const cell::Bands bands = choose_bands(shape, plan, 6);
  EXPECT_GE(bands.strips * plan.tiling.strip, shape.x.size);
  EXPECT_LT((bands.strips - 1) * plan.tiling.strip, shape.x.size);
  EXPECT_EQ(bands.rows % bands.patch_rows, 0);
  const kernels::Geometry grid = geometry_of(shape, plan);
  EXPECT_GE(grid.margin_x, std::max<i64>(plan.tiling.halo + plan.reach.x, shape.x.rim));
  EXPECT_GE(grid.margin_y, std::max<i64>(i64{plan.tiling.depth} * plan.reach.y, shape.y.rim));
  EXPECT_TRUE(grid.margin_x >= plan.measure_reach.x && grid.margin_y >= plan.measure_reach.y);
}

}  // namespace

void verify(const cell::Graph& graph, const std::vector<cell::Type>& fields) {
  std::vector<bool> is_used(graph.nodes.size());
  for (const cell::NodeId output : graph.outputs) is_used.at(output) = true;
  for (cell::NodeId id = 0; id < graph.size(); ++id) {
    for (const cell::NodeId operand : graph.nodes[id].operands()) {
      ASSERT_TRUE(operand >= 0 && operand < id) << "node " << id << " comes before an operand";
      is_used[operand] = true;
    }
    EXPECT_EQ(graph.nodes[id].type, type_by_definition(graph, graph.nodes[id], fields)) << "node " << id;
  }
  EXPECT_EQ(std::ranges::count(is_used, false), 0) << "a node is unused";
  for (const cell::NeighbourhoodSum& sum : graph.sums) verify_sum(sum, fields);
}

void verify(const cell::Layout& layout, const std::vector<cell::Range>& fields) {
  ASSERT_EQ(layout.fields.size(), fields.size());
  std::vector<int> owners(layout.cell_bits);
  for (std::size_t field = 0; field < fields.size(); ++field) {
    const cell::Encoding& encoding = layout.fields[field];
    for (int bit = 0; bit < encoding.bits; ++bit) ++owners.at(encoding.first_bit + bit);
    std::vector<cell::Value> values = fields[field].values();
    if (values.empty() && fields[field].type() == cell::Type::integer)
      values = {cell::Value::of(static_cast<i32>(fields[field].low())),
                cell::Value::of(static_cast<i32>(fields[field].high()))};
    for (const cell::Value value : values) EXPECT_EQ(encoding.decode(encoding.encode(value).value()), value);
  }
  EXPECT_EQ(std::ranges::count(owners, 1), layout.cell_bits) << "each bit must belong to one field";
}

void verify(const cell::Circuit& circuit) {
  EXPECT_EQ(std::ssize(circuit.outputs), circuit.plane_count());
  for (const cell::Signal output : circuit.outputs) EXPECT_LT(output.node, circuit.node_count());
  for (int node = circuit.first_gate(); node < circuit.node_count(); ++node) {
    int highest = INT32_MIN;
    for (const cell::Signal input : circuit.gate_of(node).inputs) {
      EXPECT_TRUE(input.node < node && !input.inverted) << "gate " << node;
      if (!input.is_constant()) highest = std::max(highest, input.at.y);
    }
    EXPECT_EQ(highest, 0) << "gate " << node;
  }
}

/// Each value must have been computed before it is read, and still be kept then.
void verify(const cell::Schedule& schedule, const cell::Circuit& circuit) {
  const auto expect_at_hand = [&](cell::Signal input, int user_lag) {
    if (input.is_constant()) return;
    EXPECT_GE(schedule.age(input, user_lag), 0);
    EXPECT_LE(schedule.age(input, user_lag), schedule.kept[input.node]);
  };
  for (int plane = 1; plane < circuit.first_gate(); ++plane) EXPECT_EQ(schedule.lag[plane], 0) << "a row is read early";
  for (const cell::Signal output : circuit.outputs) expect_at_hand(output, schedule.output_lag);
  for (int node = circuit.first_gate(); node < circuit.node_count(); ++node) {
    for (const cell::Signal input : circuit.gate_of(node).inputs) expect_at_hand(input, schedule.lag[node]);
  }
}

void verify(const cell::Plan& plan, const cell::Shape& shape) {
  for (const cell::Graph& substep : plan.substeps) {
    verify(substep, types_of(plan.ranges));
    EXPECT_TRUE(substep.sums.empty());
    // Swaps add fields.
    EXPECT_EQ(std::ssize(substep.outputs), plan.substeps.size() > 1 ? std::ssize(plan.ranges) : shape.field_count());
    EXPECT_EQ(farthest(plan.reach, reach_of(substep)), plan.reach);
  }
  verify(plan.layout, plan.ranges);
  verify_tiles(plan, shape);
  const cell::Circuit* circuit = plan.strategy->circuit();
  ASSERT_EQ(!plan.strategy->listing().empty(), plan.is_on_planes());
  if (circuit == nullptr) return;
  verify(*circuit);
  for (const bool keeps_planes : {false, true}) verify(schedule_rows(*circuit, plan.reach.y, keeps_planes), *circuit);
}

void verify_every_pass(const cell::Automaton& automaton, const std::vector<cell::Range>& initial) {
  const std::vector<cell::Type> types = types_of(initial);
  verify(automaton.updater, types);
  verify(automaton.mapper, types);
  const std::vector<cell::Range> ranges = infer_field_ranges(automaton.updater, initial);
  for (std::size_t field = 0; field < ranges.size(); ++field)
    EXPECT_EQ(join(ranges[field], initial[field]), ranges[field]);
  const cell::Graph expanded = expand_sums(automaton.updater, automaton.shape);
  verify(expanded, types);
  if (const std::optional<cell::Graph> counted = counting_form(expanded, ranges)) verify(*counted, types);
  for (const cell::Measure& measure : automaton.measures) verify(measure.value, types);
  verify(tabulate_floats(expanded, ranges), types);
  const cell::SeparatedCoordinates placed = separate_coordinates(expanded, ranges);
  std::vector<cell::Type> inputs = types_of(placed.fields);
  const cell::Graph compared = with_chance_thresholds(with_noise_thresholds(placed.rest, placed.fields), placed.fields);
  for (const cell::Graph& graph : {placed.rest, placed.by_column, placed.by_row, compared}) verify(graph, inputs);
  if (const auto drawn = separate_draws(compared, static_cast<int>(inputs.size()))) {
    inputs.resize(inputs.size() + drawn->rest.outputs.size() - compared.outputs.size(), cell::Type::boolean);
    verify(drawn->rest, inputs);
  }
  for (const Target target : {Target{}, Target{Target::Kind::cpu, 512}, Target::cuda()}) {
    for (const cell::Plan& plan : possible_plans(automaton, initial, target)) verify(plan, automaton.shape);
  }
}

}  // namespace biota::tests
