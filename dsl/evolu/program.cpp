#include "dsl/evolu/program.hpp"

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "base/text.hpp"

namespace biota::dsl::evolu {

Program::Program(const Language& language, Genome genome)
    : language_(&language), genome_(std::move(genome)), rules_(language.decode(genome_)) {}

Program& Program::listen(Listener listener) {
  listeners_.push_back(std::move(listener));
  return *this;
}

Program& Program::start() { return std::exchange(started_, true) ? *this : enqueue(the_start); }

Program& Program::signal(std::string_view input) {
  const auto number = static_cast<i64>(language_->input_number(input));
  return start().enqueue(number);
}

Program& Program::run() { return start().enqueue(no_input); }

Program& Program::reset() {
  variables_.clear();
  started_ = false;
  return *this;
}

void Program::send(const std::string& output) {
  for (const Listener& listener : listeners_) listener(output);
}

std::string Program::to_source() const {
  return fmt::format("{}{}:{}", StoredProgram::prefix, language_->name(), std::string(genome_.begin(), genome_.end()));
}

Program& Program::enqueue(i64 input) {
  waiting_.push_back(input);
  if (waiting_.size() > 1) return *this;
  try {
    for (; !waiting_.empty(); waiting_.pop_front()) {
      std::vector<const Rule*> chosen;
      for (const Rule& rule : rules_) {
        if (is_chosen(rule, waiting_.front())) chosen.push_back(&rule);
      }
      for (const Rule* rule : chosen) std::ranges::for_each(*rule, [&](const Instruction& one) { execute(one); });
    }
  } catch (...) {
    waiting_.clear();
    throw;
  }
  return *this;
}

bool Program::is_chosen(const Rule& rule, i64 input) {
  const bool has_conditions =
      std::ranges::any_of(rule, [&](const Instruction& one) { return language_->command(one).is_condition(); });
  if (input == the_start || !has_conditions) return input == the_start && !has_conditions;
  bool names_signals = false;
  bool matches = false;
  for (const Instruction& instruction : rule) {
    const Command& command = language_->command(instruction);
    const Parameter& parameter = instruction.parameter;
    if (command.standard == k::Op::if_signal) {
      names_signals = true;
      matches = matches || (!parameter.is_absent() && std::cmp_equal(parameter.choice(command.choices.size()), input));
    } else if (command.standard == k::Op::if_var_more_0) {
      if (parameter.is_absent() || variable(parameter) <= 0) return false;
    } else if (command.test && !command.test(*this, parameter)) {
      return false;
    }
  }
  return matches || !names_signals;
}

void Program::execute(const Instruction& instruction) {
  const Command& command = language_->command(instruction);
  const Parameter& parameter = instruction.parameter;
  if (command.act) return command.act(*this, parameter);
  if (parameter.is_absent()) return;
  if (command.standard == k::Op::send_signal) send(command.chosen(parameter));
  if (command.standard == k::Op::var_up) ++variable(parameter);
  if (command.standard == k::Op::var_down) --variable(parameter);
}

StoredProgram StoredProgram::read(std::string_view source, std::string_view where) {
  if (!source.starts_with(prefix)) throw Error("{}, byte 0: an Evolu source starts with '{}'", where, prefix);
  const std::size_t colon = source.find(':', prefix.size());
  if (colon == std::string_view::npos)
    throw Error("{}, byte {}: the language's name has no ':' after it", where, prefix.size());
  const std::string_view name = source.substr(prefix.size(), colon - prefix.size());
  if (const auto fault = fault_in_language_name(name)) throw Error("{}, byte {}: {}", where, prefix.size(), *fault);
  return {std::string(name), {source.begin() + colon + 1, source.end()}};
}

const Language& Languages::add(Language language) {
  const std::string name = language.name();
  const auto [place, is_new] = by_name_.emplace(lower_case(name), std::move(language));
  if (!is_new) throw Error("there is already a language named {}", name);
  return place->second;
}

const Language& Languages::named(std::string_view name) const {
  const auto found = by_name_.find(lower_case(name));
  if (found != by_name_.end()) return found->second;
  std::vector<std::string> known;
  for (const auto& entry : by_name_) known.push_back(entry.second.name());
  throw Error("the language {} is not known. Known: {}", name, list_words(known));
}

Program Languages::compile(std::string_view source, std::string_view where) const {
  StoredProgram stored = StoredProgram::read(source, where);
  try {
    return {named(stored.language), std::move(stored.genome)};
  } catch (const Error& error) {
    throw Error("{}, byte {}: {}", where, StoredProgram::prefix.size(), error.what());
  }
}

}  // namespace biota::dsl::evolu
