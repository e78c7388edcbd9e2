// A rule as three-input gates over bit planes.
//
// A gate exists at every cell, so a signal names a gate and where to read it, relative to the cell in hand. Gates
// that differ only by such a translation are one gate. That is how adjacent cells share partial sums: a 3 x 3 count
// adds up one row of three, and reads that same sum a row above and a row below.
#pragma once

#include <array>
#include <map>
#include <span>

#include "dsl/cell/shape.hpp"

namespace biota::dsl::cell {

/// Node 0 is the constant false.
struct Signal {
  int node = 0;
  Offset at;
  bool inverted = false;

  static Signal constant(bool value) { return {0, {}, value}; }
  bool is_constant() const { return node == 0; }
  Signal operator!() const { return {node, at, !inverted}; }
  Signal plain() const { return {node, at, false}; }
  Signal moved(Offset by) const { return is_constant() ? *this : Signal{node, {at.x + by.x, at.y + by.y}, inverted}; }

  friend auto operator<=>(const Signal&, const Signal&) = default;
};

/// The distinct signals among `signals`, without inversions or constants, sorted.
std::vector<Signal> distinct_inputs(std::span<const Signal> signals);

/// Bit 4a + 2b + c of a table is the output for inputs a, b and c, as for `vpternlog` and `LOP3`.
namespace tables {
constexpr u8 a = 0xF0;
constexpr u8 b = 0xCC;
constexpr u8 c = 0xAA;
constexpr u8 parity = a ^ b ^ c;
constexpr u8 majority = (a & b) | (a & c) | (b & c);
constexpr u8 choice = (a & b) | (~a & c);
}  // namespace tables

/// Applies a table to every bit position of three words.
u64 apply_table(u8 table, u64 a, u64 b, u64 c);

/// Inputs are never inverted, and the highest of them is in the gate's own row. Unused ones are constants.
struct Gate {
  u8 table = 0;
  std::array<Signal, 3> inputs;

  friend auto operator<=>(const Gate&, const Gate&) = default;
};

/// Nodes are the constant, then the planes, then the gates, each after its inputs.
class Circuit {
 public:
  explicit Circuit(int planes) : planes_(planes) {}

  static Signal plane(int index, Offset at) { return {1 + index, at}; }

  /// Adds no gate if the result is a constant, an input, or a gate that exists.
  Signal gate(u8 table, Signal a, Signal b, Signal c = {});
  Signal both(Signal a, Signal b) { return gate(tables::a & tables::b, a, b); }
  Signal either(Signal a, Signal b) { return gate(tables::a | tables::b, a, b); }
  Signal choose(Signal condition, Signal yes, Signal no) { return gate(tables::choice, condition, yes, no); }

  int plane_count() const { return planes_; }
  int gate_count() const { return static_cast<int>(gates_.size()); }
  int first_gate() const { return 1 + planes_; }
  int node_count() const { return first_gate() + gate_count(); }
  bool is_gate(int node) const { return node >= first_gate(); }
  const Gate& gate_of(int node) const { return gates_[node - first_gate()]; }

  /// The next generation of each plane.
  std::vector<Signal> outputs;

 private:
  int planes_;
  std::vector<Gate> gates_;
  std::map<Gate, int> known_;
};

/// Makes a new circuit from an old one, whose gates are each given a signal of the new before they are read.
class Rewriting {
 public:
  /// The old circuit must outlive it.
  explicit Rewriting(const Circuit& old);

  Circuit& circuit() { return circuit_; }
  void rename(int old_node, Signal signal) { renamed_[old_node] = signal; }
  Signal renamed(Signal old) const;
  /// An old gate, over new signals.
  Gate gate_of(int old_node) const;
  /// With the old one's outputs.
  Circuit finish();

 private:
  const Circuit& old_;
  Circuit circuit_;
  std::vector<Signal> renamed_;
};

Circuit without_unused_gates(const Circuit& circuit);

/// The same function with unused gates gone, and each gate that has one user merged into it where they fit in one.
Circuit compact(const Circuit& circuit);

std::string to_string(const Circuit& circuit);

}  // namespace biota::dsl::cell
