// Resolution turns a block's parsed tree into one with numbers in place of names, and inlines its calls.
//
// The language has no recursion, so inlining always ends. Each call then has locals of its own, which can have their
// own types, and a kernel needs no call stack.
#pragma once

#include "dsl/simulanka/configuration.hpp"

namespace biota::dsl::simulanka {

enum class Place { spawn, routine, fitness, crossover, mutation, visualize, unused };

class Resolver {
 public:
  static constexpr int max_nodes = 200'000;

  /// `program` must have its species and properties.
  Resolver(const Syntax& syntax, const Keys& keys, Program& program, Diagnostics& diagnostics);

  /// `species` is whose properties bare names may be, or -1.
  Variant resolve(const Parsed& body, Place place, int species);

  /// The bare names that the last variant took for properties.
  const std::set<std::string>& bare_properties() const { return bare_properties_; }
  bool was_called(const std::string& function) const { return called_.contains(function); }

 private:
  struct Scope {
    std::map<std::string, int> locals;
    bool has_self = false;
  };

  /// Once for each place in the file, however many times it is resolved.
  void error(Span span, const std::string& message, const std::string& help = "");
  /// Looking through the names counts toward the size of the program.
  std::string suggest(const std::string& word, const std::vector<std::string>& known);
  int add_local(const std::string& name);
  int find_property(const std::string& name) const;

  bool is_own_property(const std::string& name) const;
  Node body(const Parsed& code);
  Node node(const Parsed& parsed);
  Node with_children(const Parsed& parsed);
  Node constant(const Parsed& parsed);
  Node name(const Parsed& parsed, bool is_target);
  Node field(const Parsed& parsed);
  Node assignment(const Parsed& parsed);
  Node loop(const Parsed& parsed);
  Node call(const Parsed& parsed);
  Node built_in(const Parsed& parsed);
  Node spawn(const Parsed& parsed);

  const Syntax& syntax_;
  const Keys& keys_;
  Program& program_;
  Diagnostics& diagnostics_;
  std::set<std::uint32_t> reported_;
  std::set<std::string> called_;
  /// By any species.
  std::set<std::string> declared_;
  std::map<std::string, i32> string_numbers_;
  int nodes_ = 0;

  Place place_ = Place::spawn;
  int species_ = -1;
  int locals_ = 0;
  int depth_ = 0;
  int whiles_ = 0;
  Scope scope_;
  /// The functions and initialisers that are being inlined.
  std::set<std::string> open_;
  std::set<std::string> bare_properties_;
};

}  // namespace biota::dsl::simulanka
