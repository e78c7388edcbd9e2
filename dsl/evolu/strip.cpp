#include "dsl/evolu/strip.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace biota::dsl::evolu {
namespace {

using k::Op;

class Stripper {
 public:
  Stripper(const Language& language, const std::vector<Rule>& rules)
      : language_(language), rules_(language.decode(language.encode(rules))) {}

  std::vector<Rule> run() {
    for (std::vector<Rule> before; before != rules_;) {
      before = rules_;
      const std::set<Parameter> raised = raised_variables();
      std::erase_if(rules_, [&](const Rule& rule) { return !can_fire(rule, raised); });
      const std::set<Parameter> heeded = heeded_variables();
      for (Rule& rule : rules_) rule = tidy(rule, heeded);
      std::erase(rules_, Rule{});
    }
    renumber();
    return rules_;
  }

 private:
  Op op(const Instruction& instruction) const {
    return language_.command(instruction).standard.value_or(Op::separator);
  }
  bool is_change(const Instruction& one) const { return op(one) == Op::var_up || op(one) == Op::var_down; }

  bool can_fire(const Rule& rule, const std::set<Parameter>& raised) const {
    bool names_signals = false;
    bool matches = false;
    for (const Instruction& one : rule) {
      if (op(one) == Op::if_var_more_0 && !raised.contains(one.parameter)) return false;
      names_signals = names_signals || op(one) == Op::if_signal;
      matches = matches || (op(one) == Op::if_signal && !one.parameter.is_absent());
    }
    return matches || !names_signals;
  }

  /// The variables of the commands of kind `wanted` in the rules that `counts` accepts, given those found so far.
  template <class Counts>
  std::set<Parameter> closure(Op wanted, const Counts& counts) const {
    std::set<Parameter> found;
    while (true) {
      const std::size_t size = found.size();
      for (const Rule& rule : rules_) {
        if (!counts(rule, found)) continue;
        for (const Instruction& one : rule) {
          if (op(one) == wanted && !one.parameter.is_absent()) found.insert(one.parameter);
        }
      }
      if (size == found.size()) return found;
    }
  }

  std::set<Parameter> raised_variables() const {
    return closure(Op::var_up,
                   [&](const Rule& rule, const std::set<Parameter>& raised) { return can_fire(rule, raised); });
  }

  /// Those on which some output depends.
  std::set<Parameter> heeded_variables() const {
    return closure(Op::if_var_more_0, [&](const Rule& rule, const std::set<Parameter>& heeded) {
      return std::ranges::any_of(rule, [&](const Instruction& one) { return matters(one, heeded); });
    });
  }

  bool matters(const Instruction& one, const std::set<Parameter>& heeded) const {
    return is_change(one) ? heeded.contains(one.parameter) : op(one) == Op::send_signal && !one.parameter.is_absent();
  }

  /// Empty if it has no effect.
  Rule tidy(const Rule& rule, const std::set<Parameter>& heeded) const {
    Rule conditions;
    Rule actions;
    for (const Instruction& one : rule) {
      const auto undone = std::ranges::find_if(actions, [&](const Instruction& earlier) {
        return is_change(one) && is_change(earlier) && op(one) != op(earlier) && one.parameter == earlier.parameter;
      });
      if (undone != actions.end()) {
        actions.erase(undone);
      } else if (matters(one, heeded)) {
        actions.push_back(one);
      } else if (language_.command(one).is_condition() && !one.parameter.is_absent() &&
                 std::ranges::count(conditions, one) == 0) {
        conditions.push_back(one);
      }
    }
    if (actions.empty()) return {};
    std::stable_partition(conditions.begin(), conditions.end(),
                          [&](const Instruction& one) { return op(one) == Op::if_signal; });
    conditions.insert(conditions.end(), actions.begin(), actions.end());
    return conditions;
  }

  void renumber() {
    std::map<Parameter, std::size_t> numbers;
    for (Rule& rule : rules_) {
      for (Instruction& one : rule) {
        if (!is_change(one) && op(one) != Op::if_var_more_0) continue;
        const std::size_t number = numbers.try_emplace(one.parameter, numbers.size()).first->second;
        one.parameter = Parameter::from_decimal(std::to_string(number)).value_or(Parameter{});
      }
    }
  }

  const Language& language_;
  std::vector<Rule> rules_;
};

}  // namespace

std::vector<Rule> strip(const Language& language, std::vector<Rule> rules) {
  const bool is_standard =
      std::ranges::all_of(language.commands(), [](const Command& command) { return command.standard.has_value(); });
  if (!is_standard) return rules;
  return Stripper(language, rules).run();
}

}  // namespace biota::dsl::evolu
