#include "dsl/simulanka/simd_emitter.hpp"

#include "dsl/simulanka/block_emitter.hpp"

namespace biota::dsl::simulanka {
namespace {

constexpr std::string_view group_self = "group.self";

/// Whether running it for no lane would cost more than a branch that is hard to predict.
bool is_worth_skipping(const Node& code) {
  int cost = 0;
  walk(code, [&](const Node& node) {
    const bool is_slow = node.op == Op::each || node.op == Op::repeat || node.op == Op::random ||
                         node.op == Op::distance || goes_lane_by_lane(node);
    cost += is_slow ? 100 : node.op == Op::divide || node.op == Op::remainder ? 20 : 1;
  });
  return cost >= 60;
}

bool can_leave(const Node& node) {
  return node.op == Op::leave || (node.op != Op::inlined && std::ranges::any_of(node.children, can_leave));
}

}  // namespace

bool goes_lane_by_lane(const Node& node) {
  return node.op == Op::index || node.op == Op::get_at || node.op == Op::length;
}

SimdEmitter::SimdEmitter(const Program& program, const Layout& layout, const Block& block, const Variant& variant,
                         CodeWriter& out)
    : program_(program),
      layout_(layout),
      variant_(variant),
      out_(out),
      in_snapshot_(&block == &program.routine && program.snapshot),
      flat_(find_flat_loops(variant)),
      functions_{{"result"}} {}

void SimdEmitter::emit() {
  out_.open("");
  for (std::size_t i = 0; i < variant_.locals.size(); ++i) out_.line("Ints v{}{{}};", i);
  std::string members = "group.present";
  if (!is_for_all(program_, variant_)) {
    std::string tests = "Ints{}";
    for (const int species : variant_.species) tests += fmt::format(" | (group.own(birth_property) == {})", species);
    members += " & (" + tests + ")";
  }
  within(members, variant_.body, [&] { statement(variant_.body); });
  out_.close();
}

std::string SimdEmitter::keep(const std::string& text) {
  std::string name = fmt::format("t{}", names_++);
  out_.line("Ints {} = {};", name, text);
  return name;
}

void SimdEmitter::within(const std::string& lanes, const Node& node, const std::function<void()>& code) {
  functions_.back().masks.push_back(keep(lanes));
  const std::map<int, std::string> before = latest_;
  out_.open("{}", is_worth_skipping(node) ? fmt::format("if (lanes::any({}))", mask()) : "");
  code();
  out_.close();
  functions_.back().masks.pop_back();
  latest_ = before;
  forget_locals_of(node);
}

void SimdEmitter::forget_locals_of(const Node& code) {
  walk(code, [&](const Node& node) {
    if ((node.op == Op::assign || node.op == Op::each) && node[0].op == Op::local) latest_.erase(node[0].index);
  });
}

Operand SimdEmitter::value(const Node& node) {
  if (is_condition(node.op)) return {keep("1 - " + test(node)), Type::boolean};
  const auto typed = [&](const std::string& text) { return Operand{text, node.type}; };
  switch (node.op) {
    case Op::constant: return typed(fmt::format("lanes::all(i32({}))", node.value.bits));
    case Op::local: {
      const auto found = latest_.find(node.index);
      return {found != latest_.end() ? found->second : keep(fmt::format("v{}", node.index)),
              variant_.locals[node.index]};
    }
    case Op::self: return {std::string(group_self), Type::individual};
    case Op::field: return {read(node.index, slot(node[0])), program_.properties[node.index].type};
    case Op::negate: return typed(apply("lanes::negate(", node));
    case Op::add: return typed(apply("lanes::add(", node));
    case Op::subtract: return typed(apply("lanes::subtract(", node));
    case Op::multiply: return typed(apply("lanes::multiply(", node));
    case Op::divide:
    case Op::remainder: return typed(division(node));
    case Op::abs: return typed(apply("lanes::abs(", node));
    case Op::min: return typed(apply("lanes::min(", node));
    case Op::max: return typed(apply("lanes::max(", node));
    case Op::random: return typed(apply(fmt::format("group.random({}, ", mask()), node));
    case Op::distance: return typed(distance(node));
    case Op::inlined: return typed(inlined(node));
    case Op::get_at: {
      const std::string x = integer(node[0]);
      return typed(lane_by_lane("world.find(a, b)", x, integer(node[1])));
    }
    case Op::index: {
      const Operand subject = value(node[0]);
      return typed(
          lane_by_lane(load_item(program_, {"a", subject.type}, "b") + ".bits", subject.text, integer(node[1])));
    }
    case Op::length: {
      const Operand subject = value(node[0]);
      return typed(subject.type == Type::list ? lane_by_lane("world.lists.length(a)", subject.text) : "Ints{}");
    }
    default:
      for (const Node& child : node.children) value(child);
      return {"Ints{}"};
  }
}

std::string SimdEmitter::as_int(const Operand& operand) {
  switch (operand.type) {
    case Type::zero:
    case Type::integer: return operand.text;
    case Type::boolean: return keep(operand.text + " >> 1");
    case Type::string: return "Ints{}";
    case Type::list: return lane_by_lane(Operand{"a", Type::list}.as_int(), operand.text);
    default: return keep(fmt::format("({} != 0) & 1", operand.text));
  }
}

std::string SimdEmitter::apply(std::string_view function, const Node& node) {
  std::string arguments;
  for (const Node& child : node.children) arguments += (arguments.empty() ? "" : ", ") + integer(child);
  return keep(fmt::format("{}{})", function, arguments));
}

/// The compiler turns a known divisor into a multiplication.
std::string SimdEmitter::division(const Node& node) {
  const bool divides = node.op == Op::divide;
  if (node[1].op != Op::constant || node[1].type != Type::integer || node[1].value.bits <= 0)
    return apply(divides ? "lanes::divide(" : "lanes::remainder(", node);
  return keep(fmt::format("{} {} {}", integer(node[0]), divides ? '/' : '%', node[1].value.bits));
}

std::string SimdEmitter::lane_by_lane(const std::string& expression, const std::string& a, const std::string& b) {
  return keep(
      fmt::format("lanes::one_by_one({}, [&](i32 a, i32 b) {{ return {}; }}, {}, {})", mask(), expression, a, b));
}

std::string SimdEmitter::test(const Node& node) {
  switch (node.op) {
    case Op::invert: return keep("~" + test(node[0]));
    case Op::equal: return keep(equality(node));
    case Op::unequal: return keep("~(" + equality(node) + ")");
    case Op::both:
    case Op::either: return logic(node);
    case Op::less:
    case Op::at_most:
    case Op::greater:
    case Op::at_least: {
      const std::string left = integer(node[0]);
      return keep(fmt::format("{} {} {}", left, node.name, integer(node[1])));
    }
    default: return keep(integer(node) + " != 0");
  }
}

std::string SimdEmitter::logic(const Node& node) {
  const bool is_both = node.op == Op::both;
  std::string result = keep(test(node[0]));
  within(fmt::format("{} & {}{}", mask(), is_both ? "" : "~", result), node[1],
         [&] { out_.line("{} {}= {};", result, is_both ? '&' : '|', test(node[1])); });
  return result;
}

/// As `World::equal`. A value of any type may also be the int 0.
std::string SimdEmitter::equality(const Node& node) {
  const Operand a = value(node[0]);
  const Operand b = value(node[1]);
  if (a.type == b.type && (a.type == Type::string || a.type == Type::individual)) return a.text + " == " + b.text;
  const std::string left = a.type == Type::string ? a.text : as_int(a);
  const std::string right = b.type == Type::string ? b.text : as_int(b);
  if (a.type == Type::string || b.type == Type::string) return fmt::format("({} | {}) == 0", left, right);
  return left + " == " + right;
}

std::string SimdEmitter::slot(const Node& node) {
  const Operand who = value(node);
  return who.type == Type::individual ? who.text : "Ints{}";
}

std::string SimdEmitter::read(int property, const std::string& who) {
  const int column = layout_.column[property];
  const bool has_own_copy = in_snapshot_ && layout_.own_column[property] != column && written_.contains(property);
  const std::string own = fmt::format("group.own({})", has_own_copy ? layout_.own_column[property] : column);
  if (who == group_self) return keep(own);
  const auto one = uniform_.find(who);
  const std::string plain = one != uniform_.end() ? fmt::format("lanes::all(world.at({}, {}))", column, one->second)
                                                  : fmt::format("group.gather({}, {}, {})", column, mask(), who);
  return keep(has_own_copy ? fmt::format("{} == group.self ? {} : {}", who, own, plain) : plain);
}

std::string SimdEmitter::distance(const Node& node) {
  const std::string a = slot(node[0]);
  const std::string b = slot(node[1]);
  const auto gap = [&](int property) {
    const std::string first = read(property, a);
    return fmt::format("lanes::subtract({}, {})", first, read(property, b));
  };
  const std::string dx = gap(k::x_property);
  const std::string dy = gap(k::y_property);
  return keep(fmt::format("lanes::distance({}, {}) & ({} != 0) & ({} != 0)", dx, dy, a, b));
}

std::string SimdEmitter::inlined(const Node& node) {
  std::vector<std::string> arguments;
  for (std::size_t i = 0; i + 1 < node.children.size(); ++i) arguments.push_back(value(node[i]).text);
  arguments.resize(node.end - node.index, "Ints{}");
  // Only the lanes that enter will read its locals.
  for (int i = node.index; i < node.end; ++i) out_.line("v{} = {};", i, latest_[i] = arguments[i - node.index]);
  std::string result = keep("Ints{}");
  functions_.push_back({result, {keep(mask())}});
  statement(node.children.back());
  functions_.pop_back();
  return result;
}

void SimdEmitter::statement(const Node& node) {
  switch (node.op) {
    case Op::sequence:
      for (const Node& child : node.children) statement(child);
      return;
    case Op::assign: return assign(node);
    case Op::branch: return branch(node);
    case Op::repeat:
    case Op::each: return within(mask(), node, [&] { loop(node); });
    case Op::leave: return leave(node);
    default: value(node);
  }
}

void SimdEmitter::set_local(int index, const std::string& text) {
  out_.line("v{0} = {1} ? {2} : v{0};", index, mask(), text);
  latest_[index] = text;
}

void SimdEmitter::assign(const Node& node) {
  const Operand given = value(node[1]);
  const int target = node[0].index;
  if (node[0].op == Op::local) return set_local(target, given.text);
  const std::string stored = holds_ints(target) ? as_int(given) : given.text;
  out_.line("group.set_own({}, {}, {});", (in_snapshot_ ? layout_.own_column : layout_.column)[target], mask(), stored);
  written_.insert(target);
}

void SimdEmitter::branch(const Node& node) {
  const std::string holds = test(node[0]);
  for (const int arm : {1, 2}) {
    if (node[arm].op == Op::sequence && node[arm].children.empty()) continue;
    within(fmt::format("{} & {}{}", mask(), arm == 1 ? "" : "~", holds), node[arm], [&] { statement(node[arm]); });
  }
}

/// It has a mask of its own, which a lane leaves when its `while` ends.
void SimdEmitter::loop(const Node& node) {
  forget_locals_of(node);
  add_writes(node, written_);
  if (node.op == Op::each) return each(node);
  out_.open("while (true)");
  const std::string holds = test(node[0]);
  out_.line("{} &= {};", mask(), holds);
  out_.line("if (!lanes::any({})) break;", mask());
  out_.line("if (!group.may_repeat({})) return;", mask());
  statement(node[1]);
  out_.close();
}

void SimdEmitter::each(const Node& node) {
  out_.line("group.note_loop({}, {});", mask(), flat_.loops.contains(&node));
  if (node.index != 0) out_.line("group.spend({}, world.count / for_turns_per_cost);", mask());
  const std::string counter = fmt::format("turn{}", names_++);
  out_.open("for (i64 {0} = 1, {0}_end = world.count; {0} <= {0}_end; ++{0})", counter);
  const std::string member = keep(fmt::format("lanes::all(i32({}))", counter));
  uniform_[member] = counter;
  set_local(node[0].index, member);
  statement(node[2]);
  if (can_leave(node[2])) out_.line("if (!lanes::any({})) break;", mask());
  out_.close();
}

void SimdEmitter::leave(const Node& node) {
  const std::string returned = functions_.size() == 1 ? integer(node[0]) : value(node[0]).text;
  const Function& function = functions_.back();
  out_.line("{0} = {1} ? {2} : {0};", function.result, mask(), returned);
  // The innermost is last, so it is emptied only after it has been taken from the others.
  for (const std::string& open : function.masks) out_.line("{} &= ~{};", open, mask());
}

}  // namespace biota::dsl::simulanka
