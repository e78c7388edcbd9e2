#include "dsl/cell/emit_graph.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <bit>

#include "dsl/cell/thresholds.hpp"

namespace biota::dsl::cell {
namespace {

/// For each node, whether it is a float that an f32 holds.
std::vector<bool> singles_in(const Graph& graph, Precision precision) {
  std::vector<bool> singles;
  for (const Node& node : graph.nodes) {
    const auto fits = [&](NodeId operand) { return singles[operand] || graph.nodes[operand].type != Type::real; };
    const bool keeps_precision = node.kind == Node::Kind::apply &&
                                 in_precision(node.op, Precision::single_precision) == node.op &&
                                 std::ranges::all_of(node.operands(), fits);
    const bool is_single_constant =
        node.kind == Node::Kind::constant && rounded(node.type, node.value, precision) == node.value;
    singles.push_back(precision == Precision::single_precision && node.type == Type::real &&
                      (node.kind == Node::Kind::read || node.kind == Node::Kind::parameter || is_single_constant ||
                       keeps_precision || (node.kind == Node::Kind::apply && is_single(node.op))));
  }
  return singles;
}

std::string constant_in_kernel(const Node& node, bool is_single, std::optional<i64> place_in_data) {
  if (place_in_data) return fmt::format("cell.{}({})", is_single ? "single_number" : "number", *place_in_data);
  const std::string literal = kernel_literal(node.type, node.value);
  return is_single ? fmt::format("f32({})", literal) : literal;
}

std::string parameter_in_kernel(const Node& node, bool is_single) {
  const std::string bits = fmt::format("cell.numbers.parameters[{}]", node.field);
  if (node.type != Type::real) return fmt::format("{}({})", kernel_type(node.type), bits);
  return fmt::format("{}(from_bits({}))", is_single ? "f32" : "f64", bits);
}

}  // namespace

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

std::vector<std::string> emit_graph(CodeWriter& out, const Graph& graph, std::string_view name, Precision precision,
                                    const std::vector<NodeId>& as_data) {
  const std::vector<bool> singles = singles_in(graph, precision);
  std::vector<std::string> names;
  int chances = 0;
  for (const Node& node : graph.nodes) {
    if (node.kind == Node::Kind::constant) {
      const auto place = std::find(as_data.begin(), as_data.end(), std::ssize(names));
      names.push_back(constant_in_kernel(
          node, singles[names.size()], place != as_data.end() ? std::optional(place - as_data.begin()) : std::nullopt));
      continue;
    }
    std::vector<std::string> operands;
    const bool is_single = singles[names.size()];
    for (const NodeId operand : node.operands()) {
      const bool widens = singles[operand] && node.type == Type::real && !is_single;
      operands.push_back(widens ? fmt::format("f64({})", names[operand]) : names[operand]);
    }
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
    } else if (node.kind == Node::Kind::parameter) {
      value = parameter_in_kernel(node, is_single);
    } else if (node.kind == Node::Kind::priority) {
      value = "cell.priority()";
    } else if (node.kind == Node::Kind::coordinate) {
      value = fmt::format("cell.{}", coordinate_name(node));
    } else if (is_single && node.is(Op::float_abs)) {
      value = fmt::format("single::fabs({})", operands[0]);
    } else {
      value = kernel_expression(node.op, operands, graph.nodes[node.operands().back()].kind == Node::Kind::constant);
    }
    names.push_back(fmt::format("t{}", names.size()));
    out.line("{} {} = {};", is_single ? "f32" : kernel_type(node.type), names.back(), value);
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
    const std::string stored = fmt::format("{}{}",
                                           type == Type::real   ? 'f'
                                           : encoding.is_signed ? 'i'
                                                                : 'u',
                                           encoding.bits);
    out.line("using Field{} = ArrayField<{}, {}, {}>;", index, type == Type::real ? stored : kernel_type(type), stored,
             encoding.first_bit / 8);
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

kernels::Numbers numbers_of(const Graph& updater, Precision precision) {
  const std::vector<bool> singles = singles_in(updater, precision);
  kernels::Numbers numbers{};
  f64* next = numbers.values;
  for (const NodeId id : constants_as_data(updater)) {
    const f64 value = updater.nodes[id].value.as_float();
    *next++ = singles[id] ? std::bit_cast<f64>(u64{std::bit_cast<u32>(static_cast<f32>(value))}) : value;
  }
  return numbers;
}

}  // namespace biota::dsl::cell
