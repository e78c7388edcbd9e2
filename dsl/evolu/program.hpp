// A genome as a running program: the reference, and the only home of custom commands.
#pragma once

#include <deque>
#include <map>

#include "dsl/evolu/language.hpp"

namespace biota::dsl::evolu {

class Program {
 public:
  using Listener = std::function<void(const std::string& output)>;

  /// Any bytes will do. The language must outlive the program.
  Program(const Language& language, Genome genome);

  /// To each output signal.
  Program& listen(Listener listener);
  /// Runs the rules that have no conditions, once. The first `signal` does so if nothing else has.
  Program& start();
  /// One pass. A signal that a listener or a command gives waits until the pass in hand has ended.
  Program& signal(std::string_view input);
  /// One pass with no input, for a language whose conditions look at something else.
  Program& run();
  /// As it was before the start, but with its listeners.
  Program& reset();

  /// For custom commands.
  void send(const std::string& output);
  i64& variable(const Parameter& name) { return variables_[name]; }

  const Language& language() const { return *language_; }
  const Genome& genome() const { return genome_; }
  const std::vector<Rule>& rules() const { return rules_; }
  std::string to_source() const;

 private:
  static constexpr i64 no_input = -1;
  static constexpr i64 the_start = -2;

  Program& enqueue(i64 input);
  bool is_chosen(const Rule& rule, i64 input);
  void execute(const Instruction& instruction);

  const Language* language_;
  Genome genome_;
  std::vector<Rule> rules_;
  std::vector<Listener> listeners_;
  std::map<Parameter, i64> variables_;
  /// The first is the pass in hand.
  std::deque<i64> waiting_;
  bool started_ = false;
};

/// `EVOLU:NAME:` and the bytes.
struct StoredProgram {
  static constexpr std::string_view prefix = "EVOLU:";

  /// Throws an Error that starts with `where` and gives the byte at fault.
  static StoredProgram read(std::string_view source, std::string_view where);

  std::string language;
  Genome genome;
};

/// Languages by name, which ignores case.
class Languages {
 public:
  /// The reference is good while this lives.
  const Language& add(Language language);
  const Language& named(std::string_view name) const;
  /// In the language that the source names.
  Program compile(std::string_view source, std::string_view where = "the source") const;

 private:
  std::map<std::string, Language> by_name_;
};

}  // namespace biota::dsl::evolu
