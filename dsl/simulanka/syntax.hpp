// A Simulanka file as it was written.
#pragma once

#include <map>
#include <optional>
#include <set>

#include "dsl/simulanka/tree.hpp"

namespace biota::dsl::simulanka {

/// A statement or an expression.
struct Parsed {
  Op op = Op::constant;
  Span span;
  std::vector<Parsed> children;
  /// A variable, function, property or species; or the text of a string.
  std::string name;
  Value value{};
  /// Of the tree from here down.
  int depth = 1;

  const Parsed& operator[](std::size_t child) const { return children[child]; }
};

/// `name: value`.
struct Entry {
  std::string name;
  Span span;
  Parsed value;
};

struct SpeciesSyntax {
  std::string name;
  Span span;
  std::vector<Entry> properties;
  std::set<std::string> property_names;
  /// A call.
  std::optional<Parsed> routine;
};

/// A ROUTINE or a FUNCTION.
struct FunctionSyntax {
  std::vector<std::string> parameters;
  Parsed body;
};

struct Syntax {
  /// Where each block's keyword is, by that keyword in lower case.
  std::map<std::string, Span> blocks;
  std::vector<Entry> environment;
  std::vector<Entry> evolve;
  std::vector<SpeciesSyntax> species;
  std::map<std::string, int> species_numbers;
  std::map<std::string, FunctionSyntax> functions;
  /// spawn, fitness, visualize, mutation and crossover.
  std::map<std::string, Parsed> code;
};

}  // namespace biota::dsl::simulanka
