// A checked Simulanka program: names resolved, functions inlined, types and effects known.
#pragma once

#include <algorithm>
#include <map>
#include <set>

#include "base/settings.hpp"
#include "dsl/simulanka/tree.hpp"

namespace biota::dsl::simulanka {

struct Property {
  std::string name;
  Type type = Type::zero;
};

struct Species {
  std::string name;
  /// As declared, which is the order of their initialisers.
  std::vector<int> properties;
};

/// Code for some of the species. A bare name may be a property of one species and a local of another.
struct Variant {
  std::vector<int> species;
  Node body;
  std::vector<Type> locals;
};

/// The sets are of properties. "Others" are whoever is reached by any way but `self`.
struct Effects {
  std::set<int> writes;
  std::set<int> reads_of_others;
  bool writes_to_others = false;
  /// Makes a list, or changes one.
  bool changes_lists = false;
  /// In any way but setting or popping an item of a list that `self` alone holds and that no other reads meanwhile.
  bool disturbs_lists = false;
  bool looks_up = false;
  bool prints = false;
  bool spawns = false;
};

/// One with no `self` has at most one variant, for no species. A crossover's first locals are parent1, parent2, child.
struct Block {
  std::vector<Variant> variants;
  Effects effects;
  /// Whether individuals may run it in any order.
  bool is_independent = false;
};

struct Program {
  i32 width = 50;
  i32 height = 50;
  i32 steps = 10;
  bool snapshot = true;
  i32 generations = 1000;
  i32 instances = 0;
  i32 elite = 0;
  i32 loop_limit = 5'000'000;
  /// Those, and the program's own keys.
  std::vector<Settable> constants;

  /// The species' names come first.
  std::vector<std::string> strings;
  /// Those that everyone has come first.
  std::vector<Property> properties;
  std::map<std::string, int> property_numbers;
  std::vector<Species> species;
  /// Of the items of every list.
  Type item_type = Type::zero;
  /// Whether a value of type `any` can be the environment or a column of it.
  bool environment_escapes = false;

  Block spawn;
  Block routine;
  Block fitness;
  Block crossover;
  Block mutation;
  Block visualize;

  /// Where each property first appears, for errors at reproduction.
  std::vector<Span> property_spans;

  std::vector<Block*> blocks() { return {&spawn, &routine, &fitness, &crossover, &mutation, &visualize}; }
  /// Those that run on the device.
  std::vector<const Block*> kernel_blocks() const { return {&spawn, &routine, &fitness, &crossover, &mutation}; }
};

inline bool is_for_all(const Program& program, const Variant& variant) {
  return variant.species.empty() || variant.species.size() == program.species.size();
}

/// x, y and fitness are ints, whatever is assigned to them.
inline bool holds_ints(int property) { return property <= k::fitness_property; }

/// Whether an individual of the species hands the property on.
inline bool is_inherited(const Species& species, int property) {
  return property <= k::y_property ||
         std::find(species.properties.begin(), species.properties.end(), property) != species.properties.end();
}

}  // namespace biota::dsl::simulanka
