// An Evolu language: a name and its commands. It gives a meaning to every string of bytes.
#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "kernels/evolu/machine.hpp"

namespace biota::dsl::evolu {

namespace k = kernels::evolu;
using Genome = std::vector<u8>;

/// A whole number of any size, or nothing.
class Parameter {
 public:
  Parameter() = default;
  /// In base 128, most significant first. The top bit of each is ignored, and no digits at all is no parameter.
  explicit Parameter(std::span<const u8> digits);
  static std::optional<Parameter> from_decimal(std::string_view text);

  bool is_absent() const { return digits_.empty(); }
  /// The value mod `count`.
  std::size_t choice(std::size_t count) const;
  /// Nothing if it is absent or does not fit.
  std::optional<u64> number() const;
  std::string decimal() const;
  /// As a genome holds it, without leading zeros.
  const Genome& bytes() const { return digits_; }

  bool operator==(const Parameter&) const = default;
  bool operator<(const Parameter& other) const {
    return std::ranges::lexicographical_compare(digits_, other.digits_, std::less<>());
  }

 private:
  Genome digits_;
};

class Program;

struct Command {
  std::string name;
  /// The values of a list parameter. Empty if the parameter is a number.
  std::vector<std::string> choices;
  /// A condition has `test`, and an action `act`. Either is also called when the parameter is absent.
  std::function<bool(Program&, const Parameter&)> test;
  std::function<void(Program&, const Parameter&)> act;
  /// Set for the standard pack, which needs no callbacks and can run in kernels.
  std::optional<k::Op> standard;

  bool is_condition() const { return test || standard == k::Op::if_signal || standard == k::Op::if_var_more_0; }
  /// For a list parameter that is not absent.
  const std::string& chosen(const Parameter& parameter) const { return choices[parameter.choice(choices.size())]; }
};

namespace standard {
std::vector<Command> input(std::vector<std::string> signals);
std::vector<Command> output(std::vector<std::string> signals);
std::vector<Command> variables();
}  // namespace standard

struct Instruction {
  /// Its number in the language, from 1.
  std::size_t command = 0;
  Parameter parameter;

  bool operator==(const Instruction&) const = default;
};
using Rule = std::vector<Instruction>;

/// Why the text cannot name a language, a command or a choice, or nothing if it can.
std::optional<std::string> fault_in_language_name(std::string_view name);
std::optional<std::string> fault_in_word(std::string_view word);

/// Its functions throw an Error for a bad name, a name given twice, or more than 127 commands.
class Language {
 public:
  explicit Language(std::string name);
  /// With input, output and variables, in that order.
  static Language with_standard_pack(std::string name, std::vector<std::string> inputs,
                                     std::vector<std::string> outputs);

  /// Commands are numbered as they are added, after the separator.
  Language& add(Command command);
  Language& add(const std::vector<Command>& commands);

  const std::string& name() const { return name_; }
  /// The first is the separator.
  const std::vector<Command>& commands() const { return commands_; }
  const Command& command(const Instruction& instruction) const { return commands_[instruction.command]; }
  /// Empty if it lacks that command.
  const std::vector<std::string>& choices_of(k::Op op) const;
  const std::vector<std::string>& inputs() const { return choices_of(k::Op::if_signal); }
  const std::vector<std::string>& outputs() const { return choices_of(k::Op::send_signal); }
  /// Its place among the inputs. Throws an Error that lists them.
  std::size_t input_number(std::string_view signal) const;

  /// Empty rules are left out.
  std::vector<Rule> decode(std::span<const u8> genome) const;
  /// The shortest genome of those rules.
  Genome encode(const std::vector<Rule>& rules) const;

 private:
  std::string name_;
  std::vector<Command> commands_;
};

}  // namespace biota::dsl::evolu
