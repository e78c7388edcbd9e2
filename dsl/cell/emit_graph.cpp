#include "dsl/cell/emit_graph.hpp"

#include <fmt/ranges.h>

#include <algorithm>

#include "dsl/cell/thresholds.hpp"

namespace biota::dsl::cell {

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

std::vector<std::string> emit_graph(CodeWriter& out, const Graph& graph, std::string_view name,
                                    const std::vector<NodeId>& as_data) {
  std::vector<std::string> names;
  int chances = 0;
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
    } else if (noise_threshold(graph, node)) {
      value = fmt::format("cell.noise_below({}, {})", names[graph.nodes[node.slots[0]].slots[0]], operands[1]);
    } else if (node.kind == Node::Kind::chance) {
      value = fmt::format("cell.chance({}, {}, {})", chances++, node.field, operands[0]);
    } else if (node.kind == Node::Kind::priority) {
      value = "cell.priority()";
    } else if (node.kind == Node::Kind::coordinate) {
      value = fmt::format("cell.{}", coordinate_name(node));
    } else {
      value = kernel_expression(node.op, operands, graph.nodes[node.operands().back()].kind == Node::Kind::constant);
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
  out.open("struct Field{}", index);
  out.open("static BIOTA_INLINE {} load(const Geometry& grid, const u8* row, i64 x)", kernel_type(type));
  out.line("const i32 code = {}::load(grid, row, x);", planes);
  for (std::size_t code = 1; code < encoding.codebook.size(); ++code) {
    out.line("if (code == {}) return {};", code, kernel_literal(type, encoding.codebook[code]));
  }
  out.line("return {};", kernel_literal(type, encoding.codebook[0]));
  out.close();
  out.close(";");
}

kernels::Numbers numbers_of(const Graph& updater) {
  kernels::Numbers numbers{};
  f64* next = numbers.values;
  for (const NodeId id : constants_as_data(updater)) *next++ = updater.nodes[id].value.as_float();
  return numbers;
}

}  // namespace biota::dsl::cell
