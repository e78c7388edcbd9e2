// A Simulanka file as it was written.
#pragma once

#include <map>
#include <optional>

#include <set>
#include "dsl/simulanka/tree.hpp"

namespace biota::dsl::simulanka {

/// `name: value`. A string is a constant with its text as the node's name.
struct Entry {
  std::string name;
  Span span;
  Node value;
};

struct SpeciesSyntax {
  std::string name;
  Span span;
  std::vector<Entry> properties;
  std::set<std::string> property_names;
  /// A call.
  std::optional<Node> routine;
};

/// A ROUTINE or a FUNCTION.
struct FunctionSyntax {
  std::vector<std::string> parameters;
  Node body;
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
  std::map<std::string, Node> code;
};

}  // namespace biota::dsl::simulanka
