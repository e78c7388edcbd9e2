#include "dsl/cell/emit.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "dsl/cell/emit_pipeline.hpp"
#include "dsl/cell/tiling.hpp"
#include "dsl/common/text.hpp"

namespace biota::dsl::cell {
namespace {

/// Writes a line for each node, and gives the names of the outputs.
std::vector<std::string> emit_graph(CodeWriter& out, const Graph& graph, std::string_view name) {
  std::vector<std::string> names;
  for (const Node& node : graph.nodes) {
    if (node.kind == Node::Kind::constant) {
      names.push_back(kernel_literal(node.type, node.value));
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
  const std::vector<std::string> next = emit_graph(out, updater, "updater");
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

void emit_summand(CodeWriter& out, const Automaton& automaton, const Plan& plan) {
  emit_field(out, automaton.shape.field_count(), Type::integer, plan.layout);
  out.open("struct Summand");
  out.open("static BIOTA_INLINE i32 value(const SummedCell& cell, const Maths& maths)");
  out.line("return {};", emit_graph(out, *automaton.summand, "summand")[0]);
  out.close();
  out.close(";");
  out.blank();
}

/// The includes, and the types `Cells` and `Field0`, `Field1`, ...
CodeWriter begin_module(const Shape& shape, const Plan& plan, std::vector<std::string> files,
                        bool with_running_sums = false) {
  if (with_running_sums) files.emplace_back("running_sums");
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
      automaton.summand.has_value());
  if (automaton.summand) emit_summand(out, automaton, plan);
  emit_rule(out, automaton, plan);
  out.blank();
  emit_mapper(out, automaton.mapper);

  const bool fixed = plan.tiling.fixed_depth;
  std::vector<EntryPoint> kernels{
      {"advance", "AdvanceParams", fmt::format("advance_{}<Rule{}>", storage, fixed ? ", Rule::depth" : "")},
      {"wrap_columns", "WrapParams", fmt::format("wrap_columns_of_{}<Rule>", storage)},
      {"wrap_rows", "WrapParams", "copy_wrapped_rows"},
      {"compare", "ActivityParams", "note_changes<Rule>"},
      {"wake", "ActivityParams", "rouse<Rule>"},
      {"render", "RenderParams", "render_pixel<Mapper>"},
      {"sum_floats", "SumListParams", "sum_list<f64>"}};
  if (automaton.summand)
    kernels.push_back({"sum_rows", "WrapParams",
                       fmt::format("sum_along_row<Rule, Summand, Field{}>", automaton.shape.field_count())});
  if (fixed) kernels.push_back({"advance_one", "AdvanceParams", fmt::format("advance_{}<Rule, 1>", storage)});
  for (int field = 0; field < automaton.shape.field_count(); ++field)
    kernels.push_back({fmt::format("sum_field{}", field), "SumFieldParams", fmt::format("sum_field<Field{}>", field)});
  return end_module(out, plan, kernels);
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
