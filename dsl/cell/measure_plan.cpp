#include "dsl/cell/measure_plan.hpp"

#include <algorithm>
#include <cmath>

#include "dsl/cell/bit_slice.hpp"
#include "dsl/cell/builder.hpp"
#include "dsl/cell/emit_graph.hpp"
#include "dsl/cell/emit_words.hpp"
#include "dsl/cell/infer_ranges.hpp"

namespace biota::dsl::cell {
namespace {

/// A power of two that all the values are whole multiples of, if no sum of them over the grid is ever rounded. The
/// order of the sum then does not matter, and it can be made in ints.
std::optional<f64> exact_unit(const Range& range, i64 cells) {
  constexpr int finest_exponent = -16;
  for (int exponent = 0; exponent >= finest_exponent && range.is_listed(); --exponent) {
    const auto is_exact = [&](Value value) {
      const f64 units = std::fabs(std::ldexp(value.as_float(), -exponent));
      return units == std::floor(units) && units < 0x1p30 && units * static_cast<f64>(cells) < 0x1p52;
    };
    if (std::ranges::all_of(range.values(), is_exact)) return std::ldexp(1.0, exponent);
  }
  return std::nullopt;
}

Graph in_units_of(const Graph& graph, f64 unit) {
  Builder builder;
  const NodeId value = rebuild(builder, graph)[0];
  return builder.finish({builder.apply(
      Op::floor, {builder.apply(Op::float_divide, {value, builder.constant(Type::real, Value::of(unit))})})});
}

MeasurePlan plan_measure(const Measure& measure, const Shape& shape, const Plan& plan) {
  if (!plan.is_on_planes() || measure.value.size() > max_sliced_nodes) return {measure};
  const auto range_of = [&](const Graph& graph) { return node_ranges(graph, plan.ranges)[graph.outputs[0]]; };
  const std::optional<f64> unit = !measure.is_real()     ? 1.0
                                  : measure.is_extreme() ? std::nullopt
                                                         : exact_unit(range_of(measure.value), shape.cells());
  if (!unit) return {measure};
  const Graph whole = measure.is_real() ? in_units_of(measure.value, *unit) : measure.value;
  const Encoding result = binary_encoding(range_of(whole), 0);
  return {measure, slice_words(whole, plan.ranges, plan.layout, {result}, max_gates(plan.target)), result.is_signed,
          *unit};
}

}  // namespace

std::vector<MeasurePlan> plan_measures(const Automaton& automaton, const Plan& plan) {
  std::vector<MeasurePlan> plans;
  for (const Measure& measure : automaton.measures) plans.push_back(plan_measure(measure, automaton.shape, plan));
  return plans;
}

std::string emit_measure(CodeWriter& out, int number, const MeasurePlan& planned, const Plan& plan) {
  const Measure& measure = planned.measure;
  out.open("struct Measure{}", number);
  out.line("static constexpr bool is_extreme = {}, seeks_least = {}, is_signed = {};", measure.is_extreme(),
           measure.reducer == Reducer::min, planned.is_signed);
  out.line("using Result = {};", measure.is_real() && !measure.is_extreme() && !planned.gates ? "f64" : "i64");
  if (planned.gates) {
    out.line("static constexpr i32 rows_in_word = 1;");
    emit_words(out, *planned.gates, plan.layout.phases);
  } else {
    out.open("static BIOTA_INLINE {} value(const MeasuredCell& cell, const Maths& maths)",
             measure.is_real() ? "f64" : "i32");
    out.line("return {};", emit_graph(out, measure.value, "measure", plan.precision)[0]);
    out.close();
  }
  out.close(";");
  return fmt::format("measure_{}<Measure{}>", planned.gates ? "words" : "cells", number);
}

}  // namespace biota::dsl::cell
