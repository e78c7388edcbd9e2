#include "dsl/simulanka/if_convert.hpp"

#include <algorithm>
#include <functional>
#include <map>

namespace biota::dsl::simulanka {
namespace {

using ir::Code;
using ir::Instruction;
using ir::Instructions;
using ir::Operand;

/// Whether running it for no lane would cost more than a branch that is hard to predict.
bool is_worth_skipping(const Instructions& code) {
  constexpr int misprediction_cost = 36;
  int cost = 0;
  walk(code, [&](const Instruction& instruction) { cost += info(instruction.code).cost; });
  return cost >= misprediction_cost;
}

/// Whether a lane can leave the function that the code is in.
bool can_leave(const Instructions& code) {
  return std::ranges::any_of(code, [](const Instruction& each) {
    return each.code == Code::leave || each.code == Code::finish ||
           (each.code != Code::scope && (can_leave(each.body) || can_leave(each.otherwise)));
  });
}

bool sets_a_local(const Instruction& instruction) {
  const Code code = instruction.code;
  return (code == Code::define || code == Code::assign || code == Code::accumulate) &&
         instruction.operands[0].kind == Operand::Kind::local;
}

class IfConversion {
 public:
  /// With no `mask`, every lane runs the code.
  IfConversion(int& names, Operand mask, bool may_skip) : names_(names), masks_{mask}, may_skip_(may_skip) {}

  Instructions run(const Instructions& code) {
    return nested([&] { convert(code); });
  }

 private:
  const Operand& mask() const { return masks_.back(); }

  Operand make(Code code, std::vector<Operand> operands, Type type = Type::integer) {
    const Operand result{Operand::Kind::temporary, names_++, type};
    out_.push_back({code, result, std::move(operands)});
    return result;
  }
  void add(Code code, std::vector<Operand> operands, Instructions body = {}) {
    out_.push_back({.code = code, .operands = std::move(operands), .body = std::move(body)});
  }

  Instructions nested(const std::function<void()>& write) {
    Instructions outer = std::exchange(out_, {});
    write();
    return std::exchange(out_, std::move(outer));
  }

  void forget_locals_of(const Instructions& code) {
    walk(code, [&](const Instruction& each) {
      if (sets_a_local(each)) latest_.erase(each.operands[0].id);
    });
  }

  /// Writes what stands for `code` under a mask of its own.
  void under(const Operand& lanes, const Instructions& code, bool skips, const std::function<void()>& write) {
    masks_.push_back(lanes);
    const std::map<int, Operand> before = latest_;
    if (skips && may_skip_) {
      const Operand is_needed = make(Code::any_lane, {lanes});
      add(Code::when, {is_needed}, nested(write));
    } else {
      write();
    }
    masks_.pop_back();
    latest_ = before;
    forget_locals_of(code);
  }

  void convert(const Instructions& code) {
    for (const Instruction& given : code) {
      Instruction own{.code = given.code, .result = given.result, .operands = given.operands, .mask = mask()};
      for (Operand& operand : std::span(own.operands).subspan(sets_a_local(given) ? 1 : 0)) {
        const auto found = operand.kind == Operand::Kind::local ? latest_.find(operand.id) : latest_.end();
        if (found != latest_.end()) operand = {found->second.kind, found->second.id, operand.type, operand.is_boxed};
      }
      switch (given.code) {
        case Code::when: branch(own.operands[0], given); break;
        case Code::loop:
        case Code::count: loop(std::move(own), given.body); break;
        case Code::scope: scope(given.body); break;
        case Code::end_loop_unless:
          add(Code::narrow, {mask(), own.operands[0]});
          end_loop_if_empty();
          break;
        case Code::finish: out_.push_back(std::move(own)); [[fallthrough]];
        case Code::leave:
          // The innermost is last, so it is emptied only after it has been taken from the others.
          for (const Operand& open : std::span(masks_).subspan(first_of_function_))
            add(Code::clear_lanes, {open, mask()});
          break;
        default: predicate(std::move(own));
      }
    }
  }

  void predicate(Instruction own) {
    if (sets_a_local(own)) {
      Operand& given = own.operands[1];
      // The other local may change while this one still stands for it.
      if (given.kind == Operand::Kind::local) given = make(Code::copy, {given}, given.type);
      latest_[own.operands[0].id] = given;
      if (own.code == Code::accumulate) latest_.erase(own.operands[0].id);
    }
    if (own.code == Code::divide) own.code = Code::divide_speculatively;
    if (own.code == Code::assign && mask().exists()) own.code = Code::blend;
    if (own.code == Code::accumulate && mask().exists()) own.code = Code::accumulate_masked;
    out_.push_back(std::move(own));
  }

  void branch(const Operand& condition, const Instruction& given) {
    const Operand taken = make(Code::to_mask, {condition});
    for (const Instructions* arm : {&given.body, &given.otherwise}) {
      if (arm->empty()) continue;
      const Operand outer = mask().exists() ? mask() : Operand::constant(-1);
      under(make(arm == &given.body ? Code::mask_and : Code::mask_and_not, {outer, taken}), *arm,
            is_worth_skipping(*arm), [&] { convert(*arm); });
    }
  }

  /// It has a mask of its own, which a lane leaves when its `while` ends.
  void loop(Instruction own, const Instructions& body) {
    under(make(Code::copy, {mask()}), body, true, [&] {
      forget_locals_of(body);
      add(own.code, own.operands, nested([&] {
            convert(body);
            if (own.code == Code::count && can_leave(body)) end_loop_if_empty();
          }));
    });
  }

  void end_loop_if_empty() { add(Code::end_loop_unless, {make(Code::any_lane, {mask()})}); }

  void scope(const Instructions& body) {
    const std::size_t outer = std::exchange(first_of_function_, masks_.size());
    under(make(Code::copy, {mask()}), body, false, [&] { convert(body); });
    first_of_function_ = outer;
  }

  int& names_;
  /// Those that are open, with the innermost last.
  std::vector<Operand> masks_;
  /// Where the masks of the innermost function begin.
  std::size_t first_of_function_ = 0;
  bool may_skip_;
  /// What each local was last given, where that still holds in the lanes at work. Reading this in its place lets the
  /// compiler drop the blend that a masked assignment needs.
  std::map<int, Operand> latest_;
  Instructions out_;
};

void convert_flat_loops(Instructions& code, int& names) {
  for (Instruction& instruction : code) {
    if (instruction.is_flat) {
      instruction.body = IfConversion(names, Operand::none(), false).run(instruction.body);
      continue;
    }
    convert_flat_loops(instruction.body, names);
    convert_flat_loops(instruction.otherwise, names);
  }
}

}  // namespace

ir::Function if_convert(ir::Function function) {
  const Operand members{Operand::Kind::temporary, function.names++, Type::integer};
  function.body = IfConversion(function.names, members, true).run(function.body);
  return function;
}

ir::Function if_convert_flat_loops(ir::Function function) {
  convert_flat_loops(function.body, function.names);
  return function;
}

}  // namespace biota::dsl::simulanka
