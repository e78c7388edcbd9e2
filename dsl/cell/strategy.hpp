// A strategy is one way to compute a generation. It makes a plan with a cost, writes the source of its kernels, and
// says which to launch. To add one, write its file and list its function in plan.cpp.
#pragma once

#include <optional>

#include "dsl/cell/circuit.hpp"
#include "dsl/cell/graph.hpp"
#include "dsl/cell/sum_methods.hpp"
#include "dsl/common/code_writer.hpp"
#include "kernels/automata/geometry.hpp"

namespace biota::dsl::cell {

struct Plan;
struct TilingHints;
struct WordCircuit;

/// A kernel that runs before each pass, and leaves what the pass needs in the strategy's own fields.
struct Stage {
  /// What each team of threads is given: a stored row, or a patch.
  enum class Piece { row, patch };

  Piece piece = Piece::row;
  /// In kernel source. It takes `StageParams`.
  std::string function;
  /// Roughly, instructions for each column of the piece.
  double cost = 1;
};

/// The loops over a tile: their file in kernels/automata, and the function template there that takes a `Rule`.
struct Skeleton {
  std::string file;
  std::string function;
};

class Strategy {
 public:
  virtual ~Strategy() = default;

  /// Such as "1 bit plane, 9 gates".
  virtual std::string description(const Plan& plan) const = 0;
  /// Null unless the rule has become gates over the stored planes alone.
  virtual const Circuit* circuit() const { return nullptr; }
  /// Null unless its first substep has become gates that have further inputs.
  virtual const WordCircuit* word_circuit() const { return nullptr; }
  /// Its gates or its tiles, for people to read.
  virtual std::string listing() const { return ""; }
  /// Whether its kernels heed which patches are active.
  virtual bool can_skip() const { return true; }

  /// Fills in the plan's tiling, and whatever of its layout depends on that.
  virtual void tile(const Shape& shape, TilingHints hints, Plan& plan) const = 0;

  virtual Skeleton skeleton(const Target& target) const = 0;
  /// Writes the members of a substep's struct `Rule` that the skeleton calls.
  virtual void emit_rule(CodeWriter& out, const Shape& shape, const Plan& plan, std::size_t substep) const = 0;
  /// What its kernels must be given as data. Only the first substep has any.
  virtual kernels::Numbers numbers(const Plan& /*plan*/) const { return {}; }

  /// In the order of their launches.
  virtual std::vector<Stage> stages() const { return {}; }
  /// They also run before each pass. Each comes with the name of its Sum in kernel source.
  virtual std::vector<std::pair<std::string, Convolution>> convolutions() const { return {}; }
  /// The files of kernels/automata that those and the stages need, and then the types that they name.
  virtual std::vector<std::string> stage_files(const Target& /*target*/) const { return {}; }
  virtual void emit_stages(CodeWriter& /*out*/, const Shape& /*shape*/, const Plan& /*plan*/) const {}
};

// Each completes a plan that has its target, reach, ranges and deepest, or gives nothing if it cannot run the rule.
// The first three need a plan whose one substep is the updater, with its sums expanded.

/// Every field is bit planes, and the rule a circuit.
std::optional<Plan> plan_planes(const Automaton& automaton, Plan plan);
/// Likewise, for a rule that draws random numbers, asks for coordinates, swaps or has parameters.
std::optional<Plan> plan_words(const Automaton& automaton, Plan plan);
/// Every field is an array, and the rule a loop that the compiler vectorises.
std::optional<Plan> plan_arrays(const Automaton& automaton, Plan plan);
/// As on arrays, with each neighbourhood sum made beforehand. It gives nothing if no sum is wide.
std::optional<Plan> plan_staged_sums(const Automaton& automaton, Plan plan, i64 deepest_halo);

}  // namespace biota::dsl::cell
