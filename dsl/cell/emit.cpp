#include "dsl/cell/emit.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "base/text.hpp"
#include "dsl/cell/emit_pipeline.hpp"
#include "dsl/cell/tiling.hpp"

namespace biota::dsl::cell {
namespace {

/// The float constants, but for those that the compiler can do better with if it sees them.
std::vector<NodeId> constants_as_data(const Graph& graph) {
  std::vector<bool> is_data;
  for (const Node& node : graph.nodes) {
    is_data.push_back(node.kind == Node::Kind::constant && node.type == Type::real && node.value.as_float() != 0);
    if (!node.is(Op::pow) && !node.is(Op::float_remainder) && !node.is(Op::float_divide)) continue;
    const bool is_power_of_two = graph.nodes[node.slots[1]].value.bits << 12 == 0;
    if (!node.is(Op::float_divide) || is_power_of_two) is_data[node.slots[1]] = false;
  }
  std::vector<NodeId> chosen;
  for (NodeId id = 0; id < graph.size() && chosen.size() < kernels::Numbers::most; ++id) {
    if (is_data[id]) chosen.push_back(id);
  }
  return chosen;
}

/// Writes a line for each node, and gives the names of the outputs.
std::vector<std::string> emit_graph(CodeWriter& out, const Graph& graph, std::string_view name,
                                    const std::vector<NodeId>& as_data = {}) {
  std::vector<std::string> names;
  for (const Node& node : graph.nodes) {
    if (node.kind == Node::Kind::constant) {
      const auto place = std::find(as_data.begin(), as_data.end(), std::ssize(names));
      names.push_back(place != as_data.end() ? fmt::format("cell.number({})", place - as_data.begin())
                                             : kernel_literal(node.type, node.value));
      continue;
    }
    std::vector<std::string> operands;
    for (const NodeId operand : node.operands()) operands.push_back(names[operand]);
    std::string value;
    if (node.kind == Node::Kind::read) {
      value = fmt::format("cell.read(Field{}{{}}, {}, {})", node.field, node.offset.x, node.offset.y);
    } else if (node.kind == Node::Kind::look_up) {
      value = fmt::format("{}_table{}[{}]", name, node.field, operands[0]);
    } else if (node.kind == Node::Kind::noise) {
      value = fmt::format("cell.noise({})", operands[0]);
    } else if ((node.is(Op::divide) || node.is(Op::remainder)) &&
               graph.nodes[node.slots[1]].kind == Node::Kind::constant) {
      // The compiler turns a known divisor into a multiplication, which beats any general way.
      value = fmt::format("{}({}, {})", info(node.op).name, operands[0], operands[1]);
    } else {
      value = kernel_expression(node.op, operands);
    }
    names.push_back(fmt::format("t{}", names.size()));
    out.line("{} {} = {};", kernel_type(node.type), names.back(), value);
  }
  std::vector<std::string> outputs;
  for (const NodeId output : graph.outputs) outputs.push_back(names[output]);
  return outputs;
}

void emit_tables(CodeWriter& out, const Graph& graph, std::string_view name) {
  constexpr std::size_t per_line = 24;
  for (std::size_t number = 0; number < graph.tables.size(); ++number) {
    const std::span<const i32> table = graph.tables[number];
    out.open("BIOTA_TABLE i32 {}_table{}[] =", name, number);
    for (std::size_t i = 0; i < table.size(); i += per_line)
      out.line("{},", fmt::join(table.subspan(i, std::min(per_line, table.size() - i)), ", "));
    out.close(";");
  }
}

void emit_field(CodeWriter& out, int index, Type type, const Layout& layout) {
  const Encoding& encoding = layout.fields[index];
  if (layout.kind == Layout::Kind::arrays) {
    const std::string stored =
        type == Type::real ? "f64" : fmt::format("{}{}", encoding.is_signed ? 'i' : 'u', encoding.bits);
    out.line("using Field{} = ArrayField<{}, {}, {}>;", index, kernel_type(type), stored, encoding.first_bit / 8);
    return;
  }
  const std::string planes =
      fmt::format("PlaneField<{}, {}, {}, {}, {}>", encoding.codebook.empty() ? kernel_type(type) : "i32",
                  layout.phases, encoding.first_bit, encoding.bits, encoding.is_signed);
  if (encoding.codebook.empty()) return out.line("using Field{} = {};", index, planes);
  out.open("struct Field{0} : CellByCell<Field{0}, {1}>", index, kernel_type(type));
  out.open("static BIOTA_INLINE {} load(const Geometry& grid, const u8* row, i64 x)", kernel_type(type));
  out.line("const i32 code = {}::load(grid, row, x);", planes);
  for (std::size_t code = 1; code < encoding.codebook.size(); ++code) {
    out.line("if (code == {}) return {};", code, kernel_literal(type, encoding.codebook[code]));
  }
  out.line("return {};", kernel_literal(type, encoding.codebook[0]));
  out.close();
  out.close(";");
}

void emit_array_rule(CodeWriter& out, const Automaton& automaton, const Plan& plan) {
  const Graph& updater = automaton.updater;
  const bool rare = std::any_of(updater.nodes.begin(), updater.nodes.end(), [](const Node& node) {
    return node.kind == Node::Kind::apply && has_rare_case(node.op);
  });

  out.line("static constexpr i32 cell_bytes = {}, block = {};", plan.layout.cell_bits / 8, array_block(plan.layout));
  out.line("static constexpr bool uses_noise = {}, has_rare_cases = {};", uses_noise(updater), rare);

  out.blank();
  out.line("template <class Cell, class AnyMaths>");
  out.open("static BIOTA_INLINE void update(const Cell& cell, AnyMaths& maths)");
  const std::vector<std::string> next = emit_graph(out, updater, "updater", constants_as_data(updater));
  for (std::size_t field = 0; field < next.size(); ++field)
    out.line("cell.write(Field{}{{}}, {});", field, next[field]);
  out.close();
}

void emit_rule(CodeWriter& out, const Automaton& automaton, const Plan& plan) {
  const Shape& shape = automaton.shape;
  const Tiling& tiling = plan.tiling;
  emit_tables(out, automaton.updater, "updater");
  out.open("struct Rule");
  out.line("using Fields = Cells;");
  out.line("static constexpr bool cyclic_x = {}, cyclic_y = {};", shape.x.cyclic, shape.y.cyclic);
  out.line("static constexpr i32 reach_x = {}, reach_y = {};", plan.reach.x, plan.reach.y);
  out.line("static constexpr i32 depth = {}, strip = {}, halo = {}, band = {};", tiling.depth, tiling.strip,
           tiling.halo, tiling.band);
  if (plan.pipeline) {
    out.line("static constexpr i32 planes = {}, phases = {}, unroll = {};", plan.layout.cell_bits, plan.layout.phases,
             plan.pipeline->circuit.gate_count() < 100 ? 2 : 1);
    out.blank();
    emit_pipeline(out, *plan.pipeline, plan.layout.phases, !shape.x.cyclic || !shape.y.cyclic);
  } else {
    emit_array_rule(out, automaton, plan);
  }
  out.close(";");
}

void emit_mapper(CodeWriter& out, const Graph& mapper) {
  emit_tables(out, mapper, "mapper");
  out.open("struct Mapper");
  out.open("static BIOTA_INLINE i32 colour(const ShownCell& cell, const Maths& maths)");
  out.line("return {};", emit_graph(out, mapper, "mapper")[0]);
  out.close();
  out.close(";");
}

void emit_runs(CodeWriter& out, std::string_view name, const std::map<RowRun, i32>& weights) {
  out.open("BIOTA_TABLE CountedRun {}[] =", name);
  for (const auto& [run, weight] : weights) out.line("{{{}, {}, {}, {}}},", run.y, run.first_x, run.last_x + 1, weight);
  out.line("{{}},");
  out.close(";");
}

void emit_count(CodeWriter& out, const Automaton& automaton, const Plan& plan) {
  const int first = automaton.shape.field_count();
  for (const int field : {first, first + 1}) emit_field(out, field, Type::integer, plan.layout);
  std::map<RowRun, i32> whole;
  std::map<RowRun, i32> change;
  for (const RowRun& run : automaton.count->runs) {
    ++whole[run];
    ++change[run];
    --change[{run.y - 1, run.first_x, run.last_x}];
  }
  std::erase_if(change, [](const auto& entry) { return entry.second == 0; });
  emit_runs(out, "whole_runs", whole);
  emit_runs(out, "changing_runs", change);
  out.open("struct Count");
  out.line("using Total = Field{};", first);
  out.line("using Sums = Field{};", first + 1);
  out.line("static constexpr bool slides = {};", change.size() < whole.size());
  out.line(
      "static BIOTA_INLINE const CountedRun* runs(bool sliding) {{ return sliding ? changing_runs : whole_runs; }}");
  out.open("static BIOTA_INLINE i32 summand(const SummedCell& cell, const Maths& maths)");
  out.line("return {};", emit_graph(out, automaton.count->summand, "summand")[0]);
  out.close();
  out.close(";");
  out.blank();
}

/// The includes, and the types `Cells` and `Field0`, `Field1`, ...
CodeWriter begin_module(const Shape& shape, const Plan& plan, std::vector<std::string> files, bool with_count = false) {
  if (with_count) files.emplace_back("wide_count");
  CodeWriter out;
  out.line("// {}", describe(plan));
  out.line("#define BIOTA_VECTOR_BITS {}", plan.target.vector_bits);
  for (const std::string& file : files) out.include(fmt::format("automata/{}.hpp", file));
  out.blank();
  out.line("namespace biota::kernels {{");
  out.blank();
  std::vector<std::string> fields;
  for (int field = 0; field < shape.field_count(); ++field) {
    emit_field(out, field, shape.fields[field].type, plan.layout);
    fields.push_back(fmt::format("Field{}", field));
  }
  if (plan.pipeline) {
    out.line("using Cells = PlaneCells<{}, {}>;", plan.layout.cell_bits, plan.layout.phases);
  } else {
    out.line("using Cells = FieldList<{}>;", fields.empty() ? "" : list_words(fields));
  }
  out.blank();
  return out;
}

struct EntryPoint {
  std::string name;
  std::string params;
  std::string body;
};

std::string end_module(CodeWriter& out, const Plan& plan, const std::vector<EntryPoint>& kernels) {
  out.blank();
  for (const EntryPoint& kernel : kernels)
    out.line("BIOTA_KERNEL({}, {}, {}, {})", kernel.name, kernel.params, plan.tiling.block_threads, kernel.body);
  out.blank();
  out.line("}}  // namespace biota::kernels");
  return out.text();
}

std::string storage_of(const Plan& plan) { return plan.pipeline ? "planes" : "arrays"; }

}  // namespace

std::string emit_kernels(const Automaton& automaton, const Plan& plan) {
  const std::string storage = storage_of(plan);
  CodeWriter out = begin_module(
      automaton.shape, plan, {storage + (plan.target.is_cuda() ? "_cuda" : "_cpu"), "activity", "render", "statistics"},
      automaton.count.has_value());
  if (automaton.count) emit_count(out, automaton, plan);
  emit_rule(out, automaton, plan);
  out.blank();
  emit_mapper(out, automaton.mapper);

  const bool fixed = plan.tiling.fixed_depth;
  std::vector<EntryPoint> kernels{
      {"advance", "AdvanceParams", fmt::format("advance_{}<Rule{}>", storage, fixed ? ", Rule::depth" : "")},
      {"wrap_columns", "WrapParams", fmt::format("wrap_columns_of_{}<Rule>", storage)},
      {"wrap_rows", "WrapParams", "copy_wrapped_rows"},
      {"compare", "ActivityParams", "note_changes<Rule>"},
      {"activate", "ActivityParams", "activate_patches<Rule>"},
      {"render", "RenderParams", "render_pixel<Mapper>"},
      {"sum_floats", "SumListParams", "sum_list<f64>"}};
  if (automaton.count) {
    kernels.insert(kernels.end(), {{"sum_rows", "WrapParams", "sum_along_row<Rule, Count>"},
                                   {"count_patches", "CountParams", "count_in_patch<Rule, Count>"}});
  }
  if (fixed) kernels.push_back({"advance_one", "AdvanceParams", fmt::format("advance_{}<Rule, 1>", storage)});
  for (int field = 0; field < automaton.shape.field_count(); ++field)
    kernels.push_back({fmt::format("sum_field{}", field), "SumFieldParams", fmt::format("sum_field<Field{}>", field)});
  return end_module(out, plan, kernels);
}

kernels::Numbers numbers_of(const Graph& updater) {
  kernels::Numbers numbers{};
  f64* next = numbers.values;
  for (const NodeId id : constants_as_data(updater)) *next++ = updater.nodes[id].value.as_float();
  return numbers;
}

std::string emit_survey_kernels(const Automaton& automaton, const Plan& plan) {
  CodeWriter out = begin_module(automaton.shape, plan, {storage_of(plan), "survey"});
  return end_module(out, plan,
                    {{"survey", "SurveyParams", "survey_cells<Cells>"}, {"move", "MoveParams", "move_row<Cells>"}});
}

std::string emit_live_kernels(const Automaton& automaton, const Plan& plan) {
  CodeWriter out = begin_module(automaton.shape, plan, {storage_of(plan), "live"});
  emit_mapper(out, automaton.mapper);
  return end_module(
      out, plan,
      {{"draw", "LiveParams", "draw_live<Mapper, Cells>"}, {"summarise", "SummaryParams", "summarise_band<Cells>"}});
}

}  // namespace biota::dsl::cell
