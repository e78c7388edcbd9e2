#include "dsl/evolu/language.hpp"

#include <algorithm>
#include <set>

#include "base/error.hpp"
#include "base/text.hpp"

namespace biota::dsl::evolu {
namespace {

/// Both have the most significant digit first, and the result has no leading zeros.
Genome change_base(std::span<const u8> digits, u32 from, u32 to) {
  Genome low_first{0};
  for (u32 carry : digits) {
    carry &= 127;
    for (u8& digit : low_first) {
      carry += digit * from;
      digit = static_cast<u8>(carry % to);
      carry /= to;
    }
    for (; carry > 0; carry /= to) low_first.push_back(static_cast<u8>(carry % to));
  }
  return {low_first.rbegin(), low_first.rend()};
}

bool is_blank_or_control(char c) { return static_cast<u8>(c) <= ' ' || c == 0x7F; }

}  // namespace

Parameter::Parameter(std::span<const u8> digits) {
  while (digits.size() > 1 && (digits[0] & 127) == 0) digits = digits.subspan(1);
  for (const u8 digit : digits) digits_.push_back(digit | k::digit_bit);
}

std::optional<Parameter> Parameter::from_decimal(std::string_view text) {
  if (text.empty() || !std::ranges::all_of(text, is_digit)) return std::nullopt;
  Genome digits;
  for (const char c : text) digits.push_back(c - '0');
  return Parameter(change_base(digits, 10, 128));
}

std::size_t Parameter::choice(std::size_t count) const {
  std::size_t value = 0;
  for (const u8 digit : digits_) value = (value * 128 + (digit & 127)) % count;
  return value;
}

std::optional<u64> Parameter::number() const { return parse_number<u64>(decimal()); }

std::string Parameter::decimal() const {
  std::string text;
  if (is_absent()) return text;
  for (const u8 digit : change_base(digits_, 128, 10)) text += static_cast<char>('0' + digit);
  return text;
}

namespace standard {

std::vector<Command> input(std::vector<std::string> signals) {
  return {{.name = "if_signal", .choices = std::move(signals), .standard = k::Op::if_signal}};
}

std::vector<Command> output(std::vector<std::string> signals) {
  return {{.name = "send_signal", .choices = std::move(signals), .standard = k::Op::send_signal}};
}

std::vector<Command> variables() {
  return {{.name = "if_var_more_0", .standard = k::Op::if_var_more_0},
          {.name = "var_up", .standard = k::Op::var_up},
          {.name = "var_down", .standard = k::Op::var_down}};
}

}  // namespace standard

std::optional<std::string> fault_in_language_name(std::string_view name) {
  if (!name.empty() && name.find(':') == std::string_view::npos && std::ranges::none_of(name, is_blank_or_control))
    return std::nullopt;
  return fmt::format("'{}' cannot name a language: a name is not empty, and has no colon or space", name);
}

std::optional<std::string> fault_in_word(std::string_view word) {
  if (!word.empty() && word[0] != '#' && word.find(',') == std::string_view::npos &&
      word.find("->") == std::string_view::npos && std::ranges::none_of(word, is_blank_or_control)) {
    return std::nullopt;
  }
  return fmt::format(
      "'{}' cannot be a name: a name is not empty, has no space, comma or '->', and does not start with '#'", word);
}

Language::Language(std::string name)
    : name_(std::move(name)), commands_{{.name = "rule", .standard = k::Op::separator}} {
  if (const auto fault = fault_in_language_name(name_)) throw Error("{}", *fault);
}

Language Language::with_standard_pack(std::string name, std::vector<std::string> inputs,
                                      std::vector<std::string> outputs) {
  Language language(std::move(name));
  language.add(standard::input(std::move(inputs))).add(standard::output(std::move(outputs))).add(standard::variables());
  return language;
}

Language& Language::add(Command command) {
  if (commands_.size() == k::digit_bit)
    throw Error("{} has 127 commands, which is the most that a byte can name", name_);
  if (const auto fault = fault_in_word(command.name)) throw Error("{}", *fault);
  if (std::ranges::count(commands_, command.name, &Command::name) > 0)
    throw Error("{} already has a command '{}'", name_, command.name);
  if (!command.standard && static_cast<bool>(command.test) == static_cast<bool>(command.act))
    throw Error("'{}' needs either a test or an action", command.name);
  if (command.choices.empty() && (command.standard == k::Op::if_signal || command.standard == k::Op::send_signal))
    throw Error("'{}' needs at least one signal", command.name);
  std::set<std::string_view> seen;
  for (const std::string& choice : command.choices) {
    if (const auto fault = fault_in_word(choice)) throw Error("{}", *fault);
    if (!seen.insert(choice).second) throw Error("'{}' is given twice for {}", choice, command.name);
  }
  commands_.push_back(std::move(command));
  return *this;
}

Language& Language::add(const std::vector<Command>& commands) {
  for (const Command& command : commands) add(command);
  return *this;
}

const std::vector<std::string>& Language::choices_of(k::Op op) const {
  const auto found = std::ranges::find_if(commands_, [&](const Command& command) { return command.standard == op; });
  return (found == commands_.end() ? commands_[0] : *found).choices;
}

std::size_t Language::input_number(std::string_view signal) const {
  const auto found = std::ranges::find(inputs(), signal);
  if (found == inputs().end()) throw Error("'{}' is not an input. The inputs are {}", signal, list_words(inputs()));
  return found - inputs().begin();
}

std::vector<Rule> Language::decode(std::span<const u8> genome) const {
  std::vector<Rule> rules(1);
  for (std::size_t at = 0, end = 0; at < genome.size(); at = end) {
    end = at + 1;
    while (end < genome.size() && genome[end] >= k::digit_bit) ++end;
    if (genome[at] >= k::digit_bit) continue;
    const std::size_t command = genome[at] % commands_.size();
    if (command == 0) {
      rules.emplace_back();
    } else {
      rules.back().push_back({command, Parameter(genome.subspan(at + 1, end - at - 1))});
    }
  }
  std::erase(rules, Rule{});
  return rules;
}

Genome Language::encode(const std::vector<Rule>& rules) const {
  Genome genome;
  for (const Rule& rule : rules) {
    if (!genome.empty() && !rule.empty()) genome.push_back(0);
    for (const auto& [number, given] : rule) {
      const std::size_t choices = commands_[number].choices.size();
      const Parameter parameter = choices == 0 || given.is_absent()
                                      ? given
                                      : Parameter::from_decimal(std::to_string(given.choice(choices))).value_or(given);
      genome.push_back(static_cast<u8>(number));
      genome.insert(genome.end(), parameter.bytes().begin(), parameter.bytes().end());
    }
  }
  return genome;
}

}  // namespace biota::dsl::evolu
