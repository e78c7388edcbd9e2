#include "dsl/simulanka/lower.hpp"

#include <functional>

#include "dsl/simulanka/flat_loops.hpp"
#include "dsl/simulanka/infer.hpp"

namespace biota::dsl::simulanka {
namespace {

using ir::Code;
using ir::Operand;

class Lowering {
 public:
  Lowering(const Program& program, const Layout& layout, const Block& block, const Variant& variant)
      : program_(program),
        layout_(layout),
        block_(block),
        in_snapshot_(&block == &program.routine && program.snapshot),
        flat_(find_flat_loops(variant)),
        function_{variant.locals} {}

  ir::Function run(const Node& body) {
    if (&block_ == &program_.crossover) {
      for (const int index : {0, 1, 2})
        set(Code::assign, local(index), compute(Code::parent, Type::individual, {Operand::number((index + 1) % 3)}));
    }
    statement(body);
    return std::move(function_);
  }

 private:
  /// An inlined function that is being lowered.
  struct Call {
    Operand result;
    Operand label;
  };

  Operand compute(Code code, Type type, std::vector<Operand> operands) {
    const Operand result{Operand::Kind::temporary, function_.names++, type};
    function_.body.push_back({code, result, std::move(operands)});
    return result;
  }
  Operand test(Code code, std::vector<Operand> operands) { return compute(code, Type::integer, std::move(operands)); }
  void act(Code code, std::vector<Operand> operands = {}) {
    function_.body.push_back({.code = code, .operands = std::move(operands)});
  }
  void set(Code how, const Operand& variable, const Operand& given) { act(how, {variable, given.as(variable.type)}); }

  /// The instructions that `write` adds.
  ir::Instructions nested(const std::function<void()>& write) {
    ir::Instructions outer = std::exchange(function_.body, {});
    write();
    return std::exchange(function_.body, std::move(outer));
  }
  void with_body(
      Code code, std::vector<Operand> operands, const std::function<void()>& body,
      const std::function<void()>& otherwise = [] {}) {
    ir::Instruction made{
        .code = code, .operands = std::move(operands), .body = nested(body), .otherwise = nested(otherwise)};
    function_.body.push_back(std::move(made));
  }

  // Expressions.

  Operand local(int index) const { return {Operand::Kind::local, index, function_.locals[index]}; }

  Operand value(const Node& node) {
    if (is_condition(node.op)) return compute(Code::truth_to_boolean, Type::boolean, {condition(node)});
    switch (node.op) {
      case Op::constant: return Operand::constant(node.value.bits, node.type);
      case Op::local: return node.local == summed_ ? Operand::constant(0) : local(node.local);
      case Op::self: return self;
      case Op::list: return list(node);
      case Op::field: return read(node.property, slot(node[0]));
      case Op::index: return item(node);
      case Op::negate: return on_ints(Code::negate, node);
      case Op::add: return on_ints(Code::add, node);
      case Op::subtract: return on_ints(Code::subtract, node);
      case Op::multiply: return on_ints(Code::multiply, node);
      case Op::divide: return division(Code::divide, Code::divide_by_constant, node);
      case Op::remainder: return division(Code::remainder, Code::remainder_by_constant, node);
      case Op::abs: return on_ints(Code::abs, node);
      case Op::min: return on_ints(Code::min, node);
      case Op::max: return on_ints(Code::max, node);
      case Op::random: return on_ints(Code::random, node);
      case Op::get_at: return on_ints(Code::find, node);
      case Op::distance: return distance(node);
      case Op::inlined: return call(node);
      case Op::length: return length(value(node[0]));
      case Op::pop: return compute(Code::pop, node.type, {only(value(node[0]), Type::list)});
      case Op::push:
        act(Code::push, {only(value(node[0]), Type::list), value(node[1]).boxed()});
        act(Code::spend, {Operand::number(k::push_cost)});
        return {};
      case Op::print: print(values(node.children)); return {};
      default: values(node.children); return {};
    }
  }

  std::vector<Operand> values(std::span<const Node> nodes) {
    std::vector<Operand> all;
    for (const Node& node : nodes) all.push_back(value(node));
    return all;
  }

  /// Its bits if it is of that type, and otherwise 0.
  Operand only(const Operand& given, Type wanted) {
    if (given.type != Type::any) return given.type == wanted ? given : Operand{};
    return compute(Code::bits_if_kind, wanted, {given, Operand::number(static_cast<int>(wanted))});
  }

  Operand length(const Operand& given) {
    const Operand list = only(given, Type::list);
    return list.type == Type::list ? compute(Code::length, Type::integer, {list}) : Operand::constant(0);
  }

  Operand is_not_zero(const Operand& bits) { return test(Code::unequal, {bits, {}}); }

  Operand as_int(const Operand& given) {
    switch (given.type) {
      case Type::zero:
      case Type::integer: return given;
      case Type::boolean: return compute(Code::halve, Type::integer, {given});
      case Type::string: return {};
      case Type::any: return compute(Code::value_to_int, Type::integer, {given});
      default:
        return compute(Code::truth_to_int, Type::integer,
                       {is_not_zero(given.type == Type::list ? length(given) : given)});
    }
  }
  Operand integer(const Node& node) { return as_int(value(node)); }

  Operand on_ints(Code code, const Node& node) {
    std::vector<Operand> operands;
    for (const Node& child : node.children) operands.push_back(integer(child));
    return compute(code, node.type, std::move(operands));
  }

  Operand division(Code in_general, Code by_constant, const Node& node) {
    if (node[1].op != Op::constant || node[1].type != Type::integer || node[1].value.bits <= 0)
      return on_ints(in_general, node);
    return compute(by_constant, Type::integer, {integer(node[0]), Operand::number(node[1].value.bits)});
  }

  Operand condition(const Node& node) {
    switch (node.op) {
      case Op::invert: return test(Code::invert, {condition(node[0])});
      case Op::equal: return equality(node);
      case Op::unequal: return test(Code::invert, {equality(node)});
      case Op::less: return on_ints(Code::less, node);
      case Op::at_most: return on_ints(Code::at_most, node);
      case Op::greater: return on_ints(Code::greater, node);
      case Op::at_least: return on_ints(Code::at_least, node);
      case Op::both:
      case Op::either: {
        const Operand result = condition(node[0]);
        const bool is_both = node.op == Op::both;
        with_body(Code::when, {is_both ? result : test(Code::invert, {result})}, [&] {
          act(is_both ? Code::narrow : Code::widen, {result, condition(node[1])});
        });
        return result;
      }
      default: return is_not_zero(integer(node));
    }
  }

  /// As `World::equal`. A value of any type may also be the int 0, which is the only way to equal a string's type.
  Operand equality(const Node& node) {
    const Operand a = value(node[0]);
    const Operand b = value(node[1]);
    if (a.type == Type::any || b.type == Type::any) return test(Code::values_equal, {a.boxed(), b.boxed()});
    if (a.type == b.type && (a.type == Type::string || a.type == Type::individual)) return test(Code::equal, {a, b});
    const Operand left = a.type == Type::string ? a : as_int(a);
    const Operand right = b.type == Type::string ? b : as_int(b);
    if (a.type != Type::string && b.type != Type::string) return test(Code::equal, {left, right});
    return test(Code::equal, {compute(Code::bit_or, Type::integer, {left, right}), {}});
  }

  Operand slot(const Node& node) {
    if (node.op == Op::self) return self;
    if (node.op == Op::local && turns_.contains(node.local)) return turns_.at(node.local);
    const Operand who = only(value(node), Type::individual);
    return &block_ == &program_.crossover ? compute(Code::slot_in_crossover, Type::individual, {who}) : who;
  }

  Operand read(int property, const Operand& who) {
    const Type type = program_.properties[property].type;
    const auto load = [&](int column, const Operand& from) {
      return compute(type == Type::any ? Code::load_value : Code::load, type, {Operand::number(column), from});
    };
    const int column = layout_.column[property];
    const int own_column = layout_.own_column[property];
    if (!in_snapshot_ || own_column == column || !written_.contains(property)) return load(column, who);
    if (who.kind == Operand::Kind::self) return load(own_column, self);
    return compute(Code::choose, type, {test(Code::equal, {who, self}), load(own_column, self), load(column, who)});
  }

  Operand item(const Node& node) {
    const Operand subject = value(node[0]);
    const Operand index = integer(node[1]);
    if (!may_be_grid(program_, subject.type)) return compute(Code::item, node.type, {only(subject, Type::list), index});
    return compute(Code::grid_item, node.type,
                   {subject.boxed(), index, Operand::number(program_.width), Operand::number(program_.height)});
  }

  Operand distance(const Node& node) {
    const Operand a = slot(node[0]);
    const Operand b = slot(node[1]);
    const auto gap = [&](int property) {
      return compute(Code::subtract, Type::integer, {read(property, a), read(property, b)});
    };
    const Operand apart = compute(Code::distance, Type::integer, {gap(k::x_property), gap(k::y_property)});
    return compute(Code::choose, Type::integer, {test(Code::both, {is_not_zero(a), is_not_zero(b)}), apart, {}});
  }

  Operand list(const Node& node) {
    // An empty list is usually made to be pushed to.
    constexpr i64 room_of_empty = 6;
    const std::vector<Operand> items = values(node.children);
    const i64 count = std::ssize(items);
    const Operand made = compute(Code::make_list, Type::list,
                                 {Operand::number(count), Operand::number(count == 0 ? room_of_empty : count)});
    for (i64 i = 0; i < count; ++i) act(Code::fill, {made, Operand::number(i), items[i].boxed()});
    act(Code::spend, {Operand::number(k::list_cost + count)});
    return made;
  }

  void print(const std::vector<Operand>& items) {
    const Operand start = compute(Code::printed, Type::integer, {});
    act(Code::print, {Operand::constant(static_cast<i32>(items.size())).boxed()});
    for (const Operand& item : items) act(Code::print, {item.boxed()});
    if (std::ranges::any_of(items, [](const Operand& one) { return one.type == Type::list || one.type == Type::any; }))
      act(Code::print_lists, {start});
    act(Code::spend, {Operand::number(k::print_cost)});
  }

  Operand call(const Node& node) {
    std::vector<Operand> arguments = values(std::span(node.children).first(node.children.size() - 1));
    arguments.resize(node.end_local - node.local);
    for (int i = node.local; i < node.end_local; ++i) set(Code::define, local(i), arguments[i - node.local]);
    const Call made{compute(Code::copy, node.type, {Operand{}.as(node.type)}), Operand::number(function_.names++)};
    calls_.push_back(made);
    with_body(Code::scope, {made.label}, [&] { statement(node.children.back()); });
    calls_.pop_back();
    return made.result;
  }

  // Statements.

  void statement(const Node& node) {
    switch (node.op) {
      case Op::sequence:
        for (const Node& child : node.children) statement(child);
        return;
      case Op::assign: return assign(node);
      case Op::branch:
        return with_body(
            Code::when, {condition(node[0])}, [&] { statement(node[1]); }, [&] { statement(node[2]); });
      case Op::repeat:
        note_writes(node);
        return with_body(Code::loop, {}, [&] {
          act(Code::end_loop_unless, {condition(node[0])});
          act(Code::may_repeat);
          statement(node[1]);
        });
      case Op::each: return each(node);
      case Op::leave:
        if (calls_.empty()) return act(Code::finish, {integer(node[0])});
        set(Code::assign, Operand(calls_.back().result), value(node[0]));
        return act(Code::leave, {calls_.back().label});
      case Op::spawn: return spawn(node);
      default: value(node);
    }
  }

  /// A loop's later turns can read what any part of it writes.
  void note_writes(const Node& loop) {
    walk(loop, [&](const Node& node) {
      if (node.op == Op::assign && node[0].op == Op::field) written_.insert(node[0].property);
    });
  }

  void assign(const Node& node) {
    const Node& target = node[0];
    const auto found = flat_.stores.find(&node);
    const FlatStore how = found == flat_.stores.end() ? FlatStore::masked : found->second;
    if (how == FlatStore::sum) summed_ = target.local;
    const Operand given = value(node[1]);
    summed_ = -1;
    if (target.op == Op::local)
      return set(how == FlatStore::sum        ? Code::accumulate
                 : how == FlatStore::unmasked ? Code::define
                                              : Code::assign,
                 local(target.local), given);
    if (target.op == Op::field) return write(target.property, slot(target[0]), given);
    act(Code::set_item, {only(value(target[0]), Type::list), integer(target[1]), given.boxed()});
  }

  Operand fit_for(int property, const Operand& given) {
    return holds_ints(property) ? as_int(given) : given.as(program_.properties[property].type);
  }

  void store(int property, int column, const Operand& who, const Operand& fitted) {
    act(program_.properties[property].type == Type::any ? Code::store_value : Code::store,
        {Operand::number(column), who, fitted});
  }

  void write(int property, const Operand& who, const Operand& given) {
    const int column = layout_.column[property];
    const Operand fitted = fit_for(property, given);
    written_.insert(property);
    const auto now = [&] {
      if (in_snapshot_) return store(property, layout_.own_column[property], self, fitted);
      const bool moves = block_.effects.looks_up && (property == k::x_property || property == k::y_property);
      moves ? act(Code::move, {Operand::number(column), who, fitted}) : store(property, column, who, fitted);
    };
    if (who.kind == Operand::Kind::self) return now();
    if (!in_snapshot_) return with_body(Code::when, {is_not_zero(who)}, now);
    // In a snapshot, a write to another lands when the step ends.
    const int kinds_column = program_.properties[property].type == Type::any ? column + 1 : 0;
    with_body(Code::when, {test(Code::equal, {who, self})}, now, [&] {
      with_body(Code::when, {is_not_zero(who)}, [&] {
        act(Code::defer, {Operand::number(column), who, fitted.boxed(), Operand::number(kinds_column)});
      });
    });
  }

  void each(const Node& node) {
    const Operand variable = local(node[0].local);
    const Operand given = value(node[1]);
    const bool is_over_all = given.kind == Operand::Kind::constant && given.type == Type::environment;
    const Operand subject = is_over_all ? given : compute(Code::copy, given.type, {given});
    const Operand is_world = is_over_all ? Operand{} : is_not_zero(only(subject, Type::environment));
    Operand turns = compute(Code::population, Type::integer, {});
    if (!is_over_all) turns = compute(Code::count_members, Type::integer, {is_world, turns, length(subject)});
    const bool is_flat = flat_.loops.contains(&node);
    act(Code::note_loop, {Operand::number(is_flat ? 1 : 0)});
    if (node.is_in_while) act(Code::spend_on_turns, {turns});
    note_writes(node);

    const Operand turn{Operand::Kind::turn, function_.names++, Type::individual};
    if (subject.type == Type::environment && !assigns(node[2], variable.id)) turns_[variable.id] = turn;
    with_body(Code::count, {turn, turns}, [&] {
      Operand member = turn.as(variable.type);
      if (!is_over_all) {
        const Operand index = compute(Code::subtract, Type::integer, {turn, Operand::constant(1)});
        const Operand listed = compute(Code::item, variable.type, {only(subject, Type::list), index});
        member = may_be_grid(program_, subject.type) ? compute(Code::choose, variable.type, {is_world, member, listed})
                                                     : listed;
      }
      set(Code::assign, variable, member);
      statement(node[2]);
    });
    function_.body.back().is_flat = is_flat;
    turns_.erase(variable.id);
  }

  static bool assigns(const Node& code, int index) {
    const bool is_store = (code.op == Op::assign || code.op == Op::each) && code[0].op == Op::local;
    return (is_store && code[0].local == index) ||
           std::ranges::any_of(code.children, [&](const Node& child) { return assigns(child, index); });
  }

  void spawn(const Node& node) {
    std::vector<Operand> first(program_.properties.size());
    const Operand x = integer(node[0]);
    const Operand y = integer(node[1]);
    first[k::birth_property] = Operand::constant(node.species);
    first[k::species_property] = Operand::constant(node.species + 1, Type::string);
    for (std::size_t i = 2; i < node.children.size(); ++i) {
      assign(node[i]);
      first[program_.species[node.species].properties[i - 2]] = local(node[i][0].local);
    }
    first[k::x_property] = x;
    first[k::y_property] = y;

    const Operand who = compute(Code::reserve, Type::individual, {});
    with_body(Code::when, {test(Code::equal, {who, {}})}, [&] { act(Code::finish, {Operand{}}); });
    for (int property = 0; property < std::ssize(first); ++property)
      store(property, layout_.column[property], who, fit_for(property, first[property]));
    if (&block_ != &program_.spawn) return;
    act(Code::admit);
    if (block_.effects.looks_up) act(Code::link, {who});
  }

  static constexpr Operand self{Operand::Kind::self, 0, Type::individual};

  const Program& program_;
  const Layout& layout_;
  const Block& block_;
  bool in_snapshot_;
  FlatLoops flat_;
  ir::Function function_;
  std::vector<Call> calls_;
  /// The local that reads as 0 while what is added to it is worked out.
  int summed_ = -1;
  /// By local: the turn of a loop over the environment whose body never assigns its variable.
  std::map<int, Operand> turns_;
  /// The properties that the code may have written by now.
  std::set<int> written_;
};

}  // namespace

ir::Function lower(const Program& program, const Layout& layout, const Block& block, const Variant& variant) {
  return Lowering(program, layout, block, variant).run(variant.body);
}

}  // namespace biota::dsl::simulanka
