#include "host/simulanka/interpreter.hpp"

#include <fmt/format.h>

namespace biota::host::simulanka {
namespace {

using dsl::simulanka::Node;
using dsl::simulanka::Op;

Value int_value(i32 number) { return {number, Kind::integer}; }
Value bool_value(bool holds) { return {holds ? 2 : 1, Kind::boolean}; }

Shape shape_of(Op op, std::vector<i32> numbers) {
  const std::size_t first_colour = op == Op::draw_circle ? 3 : 4;
  numbers.resize(std::max(numbers.size(), first_colour + 3), 255);
  numbers.resize(first_colour + 4, 1);
  const u32 colour =
      kernels::rgb(numbers[first_colour] & 255, numbers[first_colour + 1] & 255, numbers[first_colour + 2] & 255);
  const std::vector<f64> at(numbers.begin(), numbers.end());
  if (op == Op::draw_rect) return {Shape::Form::rectangle, at[0], at[1], at[0] + at[2], at[1] + at[3], 0, colour};
  if (op == Op::draw_line) return {Shape::Form::line, at[0], at[1], at[2], at[3], at[7] / 2, colour};
  return {Shape::Form::circle, at[0], at[1], at[0], at[1], at[2], colour};
}

class Interpreter {
 public:
  Interpreter(const Program& program, Stage& stage, i32 self, kernels::RandomKey key, std::vector<Value> locals,
              bool admits_at_once)
      : program_(program),
        stage_(stage),
        self_(self),
        draws_(key, self),
        locals_(std::move(locals)),
        allowance_(program.loop_limit),
        admits_at_once_(admits_at_once) {}

  i32 run(const Node& body) { return to_int(result_of(body)); }

 private:
  struct OpenLoop {
    Span span;
    i64 allowance;
  };

  Value result_of(const Node& body) { return execute(body) ? returned_ : Value{}; }

  i32 to_int(Value value) const {
    switch (value.kind) {
      case Kind::integer: return value.bits;
      case Kind::boolean: return value.bits == 2 ? 1 : 0;
      case Kind::string: return 0;
      case Kind::list: return stage_.items(value).empty() ? 0 : 1;
      default: return 1;
    }
  }

  i32 integer(const Node& node) { return to_int(evaluate(node)); }

  List evaluate_all(std::span<const Node> nodes) {
    List values;
    for (const Node& node : nodes) values.push_back(evaluate(node));
    return values;
  }

  Value evaluate(const Node& node) {
    switch (node.op) {
      case Op::constant: return node.value;
      case Op::local: return locals_[node.local];
      case Op::self: return {self_, Kind::individual};
      case Op::field: return stage_.read(stage_.slot_of(evaluate(node[0])), node.property);
      case Op::list:
        allowance_ -= k::list_cost + std::ssize(node.children);
        return stage_.world.add_list(evaluate_all(node.children));
      case Op::index: return index(node);
      case Op::negate: return int_value(kernels::negate(integer(node[0])));
      case Op::abs: return int_value(kernels::abs(integer(node[0])));
      case Op::invert: return bool_value(integer(node[0]) == 0);
      case Op::equal: return bool_value(are_equal(node));
      case Op::unequal: return bool_value(!are_equal(node));
      case Op::both: return bool_value(integer(node[0]) != 0 && integer(node[1]) != 0);
      case Op::either: return bool_value(integer(node[0]) != 0 || integer(node[1]) != 0);
      case Op::length: return int_value(static_cast<i32>(stage_.items(evaluate(node[0])).size()));
      case Op::push: return push(node);
      case Op::pop: return pop(evaluate(node[0]));
      case Op::distance: return distance(node);
      case Op::print: return print(evaluate_all(node.children));
      case Op::draw_rect:
      case Op::draw_line:
      case Op::draw_circle: return draw(node);
      case Op::inlined: return call(node);
      default: {
        const i32 a = integer(node[0]);
        return of_two_ints(node.op, a, integer(node[1]));
      }
    }
  }

  Value of_two_ints(Op op, i32 a, i32 b) {
    switch (op) {
      case Op::add: return int_value(kernels::add(a, b));
      case Op::subtract: return int_value(kernels::subtract(a, b));
      case Op::multiply: return int_value(kernels::multiply(a, b));
      case Op::divide: return int_value(kernels::divide(a, b));
      case Op::remainder: return int_value(kernels::remainder(a, b));
      case Op::less: return bool_value(a < b);
      case Op::at_most: return bool_value(a <= b);
      case Op::greater: return bool_value(a > b);
      case Op::at_least: return bool_value(a >= b);
      case Op::min: return int_value(std::min(a, b));
      case Op::max: return int_value(std::max(a, b));
      case Op::random: return int_value(draws_.between(a, b));
      default: return stage_.find(a, b);
    }
  }

  bool are_equal(const Node& node) {
    const Value a = evaluate(node[0]);
    const Value b = evaluate(node[1]);
    if (a.kind == b.kind && (a.kind == Kind::string || a.kind == Kind::individual)) return a.bits == b.bits;
    return a.kind != Kind::string && b.kind != Kind::string && to_int(a) == to_int(b);
  }

  Value item(Value list, i32 index) const {
    const List& items = stage_.items(list);
    return index >= 0 && index < std::ssize(items) ? items[index] : Value{};
  }

  Value index(const Node& node) {
    const Value subject = evaluate(node[0]);
    const i32 index = integer(node[1]);
    if (subject.kind == Kind::environment)
      return {static_cast<i32>(kernels::wrap(index, program_.width)) + 1, Kind::column};
    if (subject.kind != Kind::column) return item(subject, index);
    return stage_.find(subject.bits - 1, static_cast<i32>(kernels::wrap(index, program_.height)));
  }

  Value push(const Node& node) {
    const Value list = evaluate(node[0]);
    const Value value = evaluate(node[1]);
    allowance_ -= k::push_cost;
    if (stage_.items(list).size() == k::max_list_length)
      throw Fault{node.span, fmt::format("this list has grown past {} items", k::max_list_length)};
    if (list.kind == Kind::list) stage_.items_to_change(list).push_back(value);
    return {};
  }

  Value pop(Value list) {
    if (stage_.items(list).empty()) return {};
    const Value last = stage_.items(list).back();
    stage_.items_to_change(list).pop_back();
    return last;
  }

  Value distance(const Node& node) {
    const i32 a = stage_.slot_of(evaluate(node[0]));
    const i32 b = stage_.slot_of(evaluate(node[1]));
    if (a == 0 || b == 0) return {};
    const auto gap = [&](int axis) { return kernels::subtract(stage_.read(a, axis).bits, stage_.read(b, axis).bits); };
    return int_value(k::distance(gap(k::x_property), gap(k::y_property)));
  }

  Value print(List level) {
    allowance_ -= k::print_cost;
    stage_.output.push_back(int_value(static_cast<i32>(level.size())));
    i64 spare = k::max_printed_items;
    for (int depth = 0; !level.empty(); ++depth) {
      List next;
      for (const Value value : level) {
        const List& items = stage_.items(value);
        const bool is_shown = depth < k::max_printed_depth && std::ssize(items) <= spare;
        const Value length{is_shown ? static_cast<i32>(items.size()) : -1, Kind::list};
        stage_.output.push_back(value.kind == Kind::list ? length : value);
        if (!is_shown) continue;
        spare -= std::ssize(items);
        next.insert(next.end(), items.begin(), items.end());
      }
      level = std::move(next);
    }
    return {};
  }

  Value draw(const Node& node) {
    std::vector<i32> numbers;
    for (const Node& child : node.children) numbers.push_back(integer(child));
    if (self_ == 0) stage_.shapes.push_back(shape_of(node.op, std::move(numbers)));
    return {};
  }

  Value call(const Node& node) {
    List arguments = evaluate_all(std::span(node.children).first(node.children.size() - 1));
    arguments.resize(node.end_local - node.local);
    std::ranges::copy(arguments, locals_.begin() + node.local);
    return result_of(node.children.back());
  }

  /// True if it has returned.
  bool execute(const Node& node) {
    if (stage_.patience-- == 0) throw GaveUp{};
    switch (node.op) {
      case Op::sequence: return std::ranges::any_of(node.children, [&](const Node& child) { return execute(child); });
      case Op::branch: return execute(node[integer(node[0]) != 0 ? 1 : 2]);
      case Op::repeat: return repeat(node);
      case Op::each: return each(node);
      case Op::leave: returned_ = evaluate(node[0]); return true;
      case Op::assign: assign(node[0], evaluate(node[1])); return false;
      case Op::spawn: spawn(node); return false;
      default: evaluate(node); return false;
    }
  }

  Value fit(int property, Value value) const {
    return dsl::simulanka::holds_ints(property) ? int_value(to_int(value)) : value;
  }

  void assign(const Node& target, Value value) {
    if (target.op == Op::local) {
      locals_[target.local] = value;
      return;
    }
    const Value subject = evaluate(target[0]);
    if (target.op == Op::field)
      return stage_.write(stage_.slot_of(subject), target.property, fit(target.property, value));
    const i32 index = integer(target[1]);
    if (index >= 0 && index < std::ssize(stage_.items(subject))) stage_.items_to_change(subject)[index] = value;
  }

  bool repeat(const Node& node) {
    loops_.push_back({node.span, allowance_});
    bool returned = false;
    while (!returned && integer(node[0]) != 0) {
      if (--allowance_ < 0) blame_a_loop();
      returned = execute(node[1]);
    }
    loops_.pop_back();
    return returned;
  }

  /// The innermost that has used most of the allowance, since an endless loop may hold loops that do end.
  [[noreturn]] void blame_a_loop() {
    while (loops_.size() > 1 && loops_.back().allowance - allowance_ <= program_.loop_limit / 2) loops_.pop_back();
    throw Fault{loops_.back().span,
                fmt::format("this loop has not ended within the limit of {} turns", program_.loop_limit),
                "if it is meant to run so long, raise loop_limit in EVOLVE or with --set"};
  }

  bool each(const Node& node) {
    const Value subject = evaluate(node[1]);
    const bool is_world = subject.kind == Kind::environment;
    const i32 turns = is_world ? stage_.world.count : static_cast<i32>(stage_.items(subject).size());
    if (node.is_in_while) allowance_ -= turns / k::for_turns_per_cost;
    for (i32 i = 0; i < turns; ++i) {
      locals_[node[0].local] = is_world ? Value{i + 1, Kind::individual} : item(subject, i);
      if (execute(node[2])) return true;
    }
    return false;
  }

  void spawn(const Node& node) {
    const i32 x = integer(node[0]);
    const i32 y = integer(node[1]);
    std::vector<Value> properties(program_.properties.size());
    properties[k::birth_property] = int_value(node.species);
    properties[k::species_property] = {node.species + 1, Kind::string};
    for (std::size_t i = 2; i < node.children.size(); ++i) execute(node[i]);
    for (std::size_t i = 2; i < node.children.size(); ++i) {
      const int property = program_.species[node.species].properties[i - 2];
      properties[property] = fit(property, evaluate(node[i][0]));
    }
    properties[k::x_property] = int_value(x);
    properties[k::y_property] = int_value(y);
    stage_.spawn(properties, node.span);
    if (admits_at_once_) stage_.admit();
  }

  const Program& program_;
  Stage& stage_;
  i32 self_;
  kernels::Draws draws_;
  std::vector<Value> locals_;
  i64 allowance_;
  bool admits_at_once_;
  Value returned_{};
  std::vector<OpenLoop> loops_;
};

}  // namespace

i32 run_block(const Program& program, const dsl::simulanka::Block& block, Stage& stage, i32 self,
              kernels::RandomKey key) {
  stage.begin_run(self);
  const i32 species = stage.world.at(self, k::birth_property).bits;
  for (const dsl::simulanka::Variant& variant : block.variants) {
    if (!variant.species.empty() && std::ranges::count(variant.species, species) == 0) continue;
    std::vector<Value> locals(variant.locals.size());
    if (&block == &program.crossover) {
      locals[0] = {self | 1 << k::parent_shift, Kind::individual};
      locals[1] = {self | 2 << k::parent_shift, Kind::individual};
      locals[2] = {self, Kind::individual};
    }
    return Interpreter(program, stage, self, key, std::move(locals), &block == &program.spawn).run(variant.body);
  }
  return 0;
}

}  // namespace biota::host::simulanka
