#include "dsl/simulanka/block_emitter.hpp"
#include "dsl/simulanka/infer.hpp"

namespace biota::dsl::simulanka {

std::string load_column(int column, Type type, const std::string& slot, std::string_view world) {
  return fmt::format("{}.{}({}, {})", world, type == Type::any ? "value_at" : "at", column, slot);
}

std::string load_item(const Program& program, const Operand& subject, const std::string& index) {
  return may_be_grid(program, subject.type)
             ? fmt::format("world.index({}, {}, {}, {})", subject.as_value(), index, program.width, program.height)
             : fmt::format("world.lists.item({}, {})", subject.only(Type::list), index);
}

Operand BlockEmitter::keep(Type type, const std::string& text) {
  const std::string name = fmt::format("t{}", names_++);
  out_.line("{} {} = {};", cpp_type(type), name, text);
  return {name, type};
}

Operand BlockEmitter::local(int index) const {
  return {index == summed_ ? "0" : fmt::format("v{}", index), variant_.locals[index]};
}

Operand BlockEmitter::value(const Node& node) {
  if (is_condition(node.op)) return keep(Type::boolean, fmt::format("1 + i32({})", test(node)));
  switch (node.op) {
    case Op::constant: return {fmt::format("i32({})", node.value.bits), node.type};
    case Op::local: return local(node.index);
    case Op::self: return {"self", Type::individual};
    case Op::list: return list(node);
    case Op::field: return read(node.index, slot(node[0]));
    case Op::index: return item(node);
    case Op::negate: return apply("negate", node);
    case Op::add: return apply("add", node);
    case Op::subtract: return apply("subtract", node);
    case Op::multiply: return apply("multiply", node);
    case Op::divide: return apply(mask_.empty() || node[1].op == Op::constant ? "divide" : "divide_as_floats", node);
    case Op::remainder: return apply("remainder", node);
    case Op::abs: return apply("abs", node);
    case Op::min: return apply("min", node);
    case Op::max: return apply("max", node);
    case Op::random: return apply("draws.between", node);
    case Op::get_at: return apply("world.find", node);
    case Op::distance: return distance(node);
    case Op::print: return print(node);
    case Op::inlined: return inlined(node);
    case Op::length: return keep(node.type, fmt::format("world.lists.length({})", value(node[0]).only(Type::list)));
    case Op::pop:
      return keep(node.type,
                  unboxed(fmt::format("world.lists.pop({})", value(node[0]).only(Type::list)), node.type).text);
    case Op::push: {
      const Operand subject = value(node[0]);
      out_.line("world.lists.push({}, {});", subject.only(Type::list), value(node[1]).as_value());
      out_.line("allowance -= push_cost;");
      return {};
    }
    default:
      for (const Node& child : node.children) value(child);
      return {};
  }
}

std::string BlockEmitter::integer(const Node& node) {
  const Operand operand = value(node);
  return operand.type == Type::integer ? operand.text : keep(Type::integer, operand.as_int()).text;
}

Operand BlockEmitter::apply(std::string_view function, const Node& node) {
  std::string arguments;
  for (const Node& child : node.children) arguments += (arguments.empty() ? "" : ", ") + integer(child);
  const bool is_member = function.find('.') != std::string_view::npos;
  return keep(node.type, fmt::format("{}{}({})", is_member ? "" : "kernels::", function, arguments));
}

std::string BlockEmitter::test(const Node& node) {
  switch (node.op) {
    case Op::invert: return fmt::format("!({})", test(node[0]));
    case Op::equal: return equality(node);
    case Op::unequal: return fmt::format("!({})", equality(node));
    case Op::both:
    case Op::either: return logic(node);
    case Op::less:
    case Op::at_most:
    case Op::greater:
    case Op::at_least: {
      const std::string left = integer(node[0]);
      return fmt::format("{} {} {}", left, node.name, integer(node[1]));
    }
    default: return integer(node) + " != 0";
  }
}

std::string BlockEmitter::logic(const Node& node) {
  const std::string left = test(node[0]);
  if (!mask_.empty()) return fmt::format("{}({}, {})", node.op == Op::both ? "both" : "either", left, test(node[1]));
  std::string name = fmt::format("t{}", names_++);
  out_.line("bool {} = {};", name, left);
  out_.open("if ({}{})", node.op == Op::both ? "" : "!", name);
  out_.line("{} = {};", name, test(node[1]));
  out_.close();
  return name;
}

std::string BlockEmitter::equality(const Node& node) {
  const Operand a = value(node[0]);
  const Operand b = value(node[1]);
  const auto either_is = [&](Type type) { return a.type == type || b.type == type; };
  if (a.type == b.type && (a.type == Type::string || a.type == Type::individual)) return a.text + " == " + b.text;
  if (either_is(Type::any) || either_is(Type::string))
    return keep(Type::integer, fmt::format("world.equal({}, {})", a.as_value(), b.as_value())).text + " != 0";
  return keep(Type::integer, fmt::format("{} == {}", a.as_int(), b.as_int())).text + " != 0";
}

std::string BlockEmitter::slot(const Node& node) {
  if (node.op == Op::self) return "self";
  if (node.op == Op::local && counters_.contains(node.index)) return counters_.at(node.index);
  return slot(value(node));
}

std::string BlockEmitter::slot(const Operand& who) {
  const std::string bits = who.only(Type::individual);
  return keep(Type::integer, &block_ == &program_.crossover ? "world.slot_in_crossover(" + bits + ")" : bits).text;
}

Operand BlockEmitter::read(int property, const std::string& slot) {
  const Type type = program_.properties[property].type;
  const int column = layout_.column[property];
  const std::string plain = load_column(column, type, slot);
  if (!in_snapshot_ || layout_.own_column[property] == column || !written_.contains(property)) return keep(type, plain);
  const std::string own = load_column(layout_.own_column[property], type, "self");
  return keep(type, slot == "self" ? own : fmt::format("select({} == self, {}, {})", slot, own, plain));
}

Operand BlockEmitter::item(const Node& node) {
  const Operand subject = value(node[0]);
  return keep(node.type, unboxed(load_item(program_, subject, integer(node[1])), node.type).text);
}

Operand BlockEmitter::distance(const Node& node) {
  const std::string a = slot(node[0]);
  const std::string b = slot(node[1]);
  const auto gap = [&](int property) {
    const Operand first = read(property, a);
    return fmt::format("subtract({}, {})", first.text, read(property, b).text);
  };
  const std::string dx = gap(k::x_property);
  const std::string dy = gap(k::y_property);
  return keep(Type::integer, fmt::format("select(both({} != 0, {} != 0), distance({}, {}), 0)", a, b, dx, dy));
}

Operand BlockEmitter::list(const Node& node) {
  constexpr std::size_t room_of_empty = 6;
  std::vector<Operand> items;
  for (const Node& child : node.children) items.push_back(value(child));
  Operand made = keep(
      Type::list, fmt::format("world.lists.make({}, {})", items.size(), items.empty() ? room_of_empty : items.size()));
  for (std::size_t i = 0; i < items.size(); ++i)
    out_.line("world.lists.fill({}, {}, {});", made.text, i, items[i].as_value());
  out_.line("allowance -= list_cost + {};", items.size());
  return made;
}

Operand BlockEmitter::print(const Node& node) {
  std::vector<Operand> values{{std::to_string(node.children.size()), Type::integer}};
  for (const Node& child : node.children) values.push_back(value(child));
  const Operand start = keep(Type::integer, "world.printed");
  for (const Operand& printed : values) out_.line("world.print({});", printed.as_value());
  if (std::ranges::any_of(values, [](const Operand& one) { return one.type == Type::list || one.type == Type::any; }))
    out_.line("world.print_lists({});", start.text);
  out_.line("allowance -= print_cost;");
  return {};
}

Operand BlockEmitter::inlined(const Node& node) {
  std::vector<Operand> arguments;
  for (std::size_t i = 0; i + 1 < node.children.size(); ++i) arguments.push_back(value(node[i]));
  arguments.resize(node.end - node.index);
  for (int i = node.index; i < node.end; ++i)
    out_.line("v{} = {};", i, arguments[i - node.index].as(variant_.locals[i]));
  Operand result = keep(node.type, Operand{}.as(node.type));
  functions_.push_back({result, result.text + "_done"});
  out_.open("");
  statement(node.children.back());
  out_.close();
  out_.line("{}:;", functions_.back().label);
  functions_.pop_back();
  return result;
}

}  // namespace biota::dsl::simulanka
