#include "dsl/simulanka/block_emitter.hpp"
#include "dsl/simulanka/infer.hpp"

namespace biota::dsl::simulanka {

std::string store_column(int column, Type type, const std::string& slot, const std::string& value) {
  if (type == Type::any) return fmt::format("world.set_value({}, {}, {});", column, slot, value);
  return fmt::format("world.at({}, {}) = {};", column, slot, value);
}

void add_writes(const Node& code, std::set<int>& properties) {
  walk(code, [&](const Node& node) {
    if (node.op == Op::assign && node[0].op == Op::field) properties.insert(node[0].index);
  });
}

BlockEmitter::BlockEmitter(const Program& program, const Layout& layout, const Block& block, const Variant& variant,
                           bool flatten, CodeWriter& out, int& names)
    : program_(program),
      layout_(layout),
      block_(block),
      variant_(variant),
      out_(out),
      names_(names),
      in_snapshot_(&block == &program.routine && program.snapshot),
      flat_(flatten ? find_flat_loops(variant) : FlatLoops{}) {}

void BlockEmitter::emit() {
  std::vector<Operand> initial;
  if (&block_ == &program_.crossover) {
    for (const int parent : {1, 2, 0})
      initial.push_back({fmt::format("(self | {} << parent_shift)", parent), Type::individual});
  }
  initial.resize(variant_.locals.size());
  for (std::size_t i = 0; i < initial.size(); ++i)
    out_.line("{} v{} = {};", cpp_type(variant_.locals[i]), i, initial[i].as(variant_.locals[i]));
  statement(variant_.body);
}

void BlockEmitter::statement(const Node& node) {
  switch (node.op) {
    case Op::sequence:
      for (const Node& child : node.children) statement(child);
      return;
    case Op::assign: return mask_.empty() ? assign(node) : assign_flat(node);
    case Op::branch: return branch(node);
    case Op::repeat: return repeat(node);
    case Op::each: return each(node);
    case Op::leave: return leave(node);
    case Op::spawn: return spawn(node);
    default: value(node);
  }
}

void BlockEmitter::assign(const Node& node) {
  const Operand given = value(node[1]);
  const Node& target = node[0];
  if (target.op == Op::local) return out_.line("v{} = {};", target.index, given.as(variant_.locals[target.index]));
  if (target.op == Op::field) return write(target, given);
  const Operand subject = value(target[0]);
  const std::string index = integer(target[1]);
  out_.line("world.lists.set({}, {}, {});", subject.only(Type::list), index, given.as_value());
}

void BlockEmitter::assign_flat(const Node& node) {
  const int target = node[0].index;
  const FlatStore how = flat_.stores.at(&node);
  if (how == FlatStore::always) return assign(node);
  summed_ = how == FlatStore::sum ? target : -1;
  const Operand given = value(node[1]);
  summed_ = -1;
  if (how == FlatStore::sum) return out_.line("v{0} = add(v{0}, {1} & {2});", target, given.text, mask_);
  out_.line("v{0} = select({1} != 0, {2}, v{0});", target, mask_, given.text);
}

void BlockEmitter::write(const Node& target, const Operand& given) {
  const int property = target.index;
  const Type type = program_.properties[property].type;
  const int column = layout_.column[property];
  const std::string who = slot(target[0]);
  const Operand stored = keep(type, holds_ints(property) ? given.as_int() : given.as(type));
  written_.insert(property);
  if (in_snapshot_) {
    const std::string own = store_column(layout_.own_column[property], type, "self", stored.text);
    if (who == "self") return out_.line("{}", own);
    out_.line("if ({} == self) {}", who, own);
    return out_.line("else if ({0} != 0) world.lists.defer({0}, {1}, {2}, {3});", who, column,
                     type == Type::any ? column + 1 : 0, stored.as_value());
  }
  const bool moves = block_.effects.looks_up && (property == k::x_property || property == k::y_property);
  out_.line("{}{}", who == "self" ? "" : fmt::format("if ({} != 0) ", who),
            moves ? fmt::format("world.move({}, {}, {});", column, who, stored.text)
                  : store_column(column, type, who, stored.text));
}

void BlockEmitter::branch(const Node& node) {
  const std::string holds = test(node[0]);
  if (!mask_.empty()) {
    const std::string outer = mask_;
    const std::string taken = keep(Type::integer, fmt::format("-i32({})", holds)).text;
    for (const int arm : {1, 2}) {
      mask_ = keep(Type::integer, fmt::format("{} & {}{}", outer, arm == 1 ? "" : "~", taken)).text;
      statement(node[arm]);
    }
    mask_ = outer;
    return;
  }
  out_.open("if ({})", holds);
  statement(node[1]);
  out_.close();
  if (node[2].children.empty()) return;
  out_.open("else");
  statement(node[2]);
  out_.close();
}

void BlockEmitter::repeat(const Node& node) {
  add_writes(node, written_);
  out_.open("while (true)");
  out_.line("if (!({})) break;", test(node[0]));
  out_.line("if (--allowance < 0) return world.lists.fail(Trouble::allowance), 0;");
  statement(node[1]);
  out_.close();
}

void BlockEmitter::each(const Node& node) {
  const int variable = node[0].index;
  const Type type = variant_.locals[variable];
  const Operand given = value(node[1]);
  const Operand subject = keep(given.type, given.text);
  const std::string list = subject.only(Type::list);
  const std::string is_world = subject.only(Type::environment) + " != 0";
  const std::string turns =
      keep(Type::integer, fmt::format("{} ? world.count : world.lists.length({})", is_world, list)).text;
  if (node.index != 0) out_.line("allowance -= {} / for_turns_per_cost;", turns);
  add_writes(node, written_);

  const std::string counter = fmt::format("turn{}", names_++);
  out_.open("for (i64 {0} = 1; {0} <= {1}; ++{0})", counter, turns);
  const Operand member{fmt::format("i32({})", counter), Type::individual};
  const std::string item = unboxed(fmt::format("world.lists.item({}, i32({}) - 1)", list, counter), type).text;
  out_.line("v{} = {};", variable,
            may_be_grid(program_, subject.type) ? fmt::format("{} ? {} : {}", is_world, member.as(type), item) : item);

  bool is_steady = subject.type == Type::environment;
  walk(node[2], [&](const Node& inner) {
    if ((inner.op == Op::assign || inner.op == Op::each) && inner[0].op == Op::local && inner[0].index == variable)
      is_steady = false;
  });
  if (is_steady) counters_[variable] = counter;
  if (flat_.loops.contains(&node)) mask_ = "-1";
  statement(node[2]);
  mask_.clear();
  counters_.erase(variable);
  out_.close();
}

void BlockEmitter::leave(const Node& node) {
  if (functions_.empty()) return out_.line("return {};", integer(node[0]));
  const Operand returned = value(node[0]);
  const Function& function = functions_.back();
  out_.line("{} = {};", function.result.text, returned.as(function.result.type));
  out_.line("goto {};", function.label);
}

void BlockEmitter::spawn(const Node& node) {
  std::vector<Operand> values(program_.properties.size());
  const Operand x{integer(node[0]), Type::integer};
  const Operand y{integer(node[1]), Type::integer};
  values[k::birth_property] = {std::to_string(node.index), Type::integer};
  values[k::species_property] = {std::to_string(node.index + 1), Type::string};
  for (std::size_t i = 2; i < node.children.size(); ++i) {
    assign(node[i]);
    values[program_.species[node.index].properties[i - 2]] = local(node[i][0].index);
  }
  values[k::x_property] = x;
  values[k::y_property] = y;

  const std::string who = keep(Type::integer, "world.reserve()").text;
  out_.line("if ({} == 0) return 0;", who);
  for (int property = 0; property < std::ssize(values); ++property) {
    const Type type = program_.properties[property].type;
    out_.line("{}", store_column(layout_.column[property], type, who,
                                 holds_ints(property) ? values[property].as_int() : values[property].as(type)));
  }
  if (&block_ != &program_.spawn) return;
  out_.line("world.admit();");
  if (block_.effects.looks_up) out_.line("world.link({});", who);
}

}  // namespace biota::dsl::simulanka
