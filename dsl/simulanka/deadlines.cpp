#include "dsl/simulanka/deadlines.hpp"

#include <algorithm>
#include <map>

namespace biota::dsl::simulanka {
namespace {

using ir::Code;
using ir::Instruction;
using ir::Operand;

bool is_loop(const Instruction& instruction) {
  return instruction.code == Code::loop || instruction.code == Code::count;
}

bool is_named(const Operand& operand) {
  return operand.kind == Operand::Kind::temporary || operand.kind == Operand::Kind::turn;
}

void add_stops(ir::Instructions& code) {
  for (Instruction& instruction : code) {
    add_stops(instruction.body);
    add_stops(instruction.otherwise);
    if (!is_loop(instruction)) continue;
    // Reading the clock at every turn of a short innermost loop would slow it.
    bool is_innermost_count = instruction.code == Code::count;
    ir::walk(instruction.body, [&](const Instruction& inner) { is_innermost_count &= !is_loop(inner); });
    instruction.body.insert(
        instruction.body.begin(),
        is_innermost_count ? Instruction{.code = Code::stop_if_late_at_times, .operands = {instruction.operands[0]}}
                           : Instruction{.code = Code::stop_if_late});
  }
}

/// A temporary is defined before it is used, in the same body or one around it. So it is live at the top of a loop if
/// it is in scope there, and is used in that loop, in one around it, or after them. Every local is taken to be live.
class PauseAdder {
 public:
  explicit PauseAdder(ir::Function& function) : function_(function) {
    ir::walk(function.body, [&](const Instruction& instruction) {
      ++position_;
      for (const Operand& operand : instruction.operands) {
        if (is_named(operand)) last_use_[operand.id] = position_;
      }
    });
    position_ = 0;
    for (std::size_t i = 0; i < function.locals.size(); ++i)
      live_.push_back({Operand::Kind::local, static_cast<i32>(i), function.locals[i]});
  }

  void add_to(ir::Instructions& code) {
    const std::size_t outer = in_scope_.size();
    for (Instruction& instruction : code) {
      ++position_;
      if (instruction.result.exists()) in_scope_.push_back(instruction.result);
      is_loop(instruction) ? add_to_loop(instruction) : add_to(instruction.body);
      add_to(instruction.otherwise);
    }
    in_scope_.resize(outer);
  }

 private:
  void add_to_loop(Instruction& loop) {
    const std::size_t outer = live_.size();
    for (const Operand& defined : in_scope_) {
      if (last_use_[defined.id] >= position_) live_.push_back(defined);
    }
    if (loop.code == Code::count) live_.push_back(loop.operands[0]);
    Instruction pause{.code = Code::pause_if_late, .operands = {Operand::number(++function_.names)}};
    pause.operands.insert(pause.operands.end(), live_.begin(), live_.end());

    // What is live at the top of this loop stays so all through it.
    const std::vector<Operand> around = std::exchange(in_scope_, {});
    add_to(loop.body);
    in_scope_ = around;
    live_.resize(outer);
    loop.body.insert(loop.body.begin(), std::move(pause));
  }

  ir::Function& function_;
  /// Instructions are numbered in the order of `ir::walk`.
  int position_ = 0;
  std::map<i32, int> last_use_;
  /// The temporaries that have been defined since the top of the innermost loop, and what is live at that top.
  std::vector<Operand> in_scope_;
  std::vector<Operand> live_;
};

}  // namespace

ir::Function add_deadlines(ir::Function function, k::AtDeadline at_deadline) {
  if (at_deadline == k::AtDeadline::stop) add_stops(function.body);
  if (at_deadline == k::AtDeadline::pause) PauseAdder(function).add_to(function.body);
  return function;
}

int most_saved(const ir::Function& function) {
  std::size_t most = 0;
  ir::walk(function.body, [&](const Instruction& instruction) {
    // Its first operand is the place. The draws and the allowance are saved as well.
    if (instruction.code == Code::pause_if_late) most = std::max(most, instruction.operands.size() + 1);
  });
  return static_cast<int>(most);
}

}  // namespace biota::dsl::simulanka
