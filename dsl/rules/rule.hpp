// A rule of the Life community, whichever notation gave it. Offsets have y upward, as everywhere in Biota.
#pragma once

#include <array>
#include <bitset>
#include <optional>
#include <variant>

#include "dsl/cell/graph.hpp"

namespace biota::dsl::rules {

using cell::Offset;

constexpr int max_states = 256;

/// In both of the next two, only state 1 is alive. With more than two states, a live cell that does not survive
/// passes through each of the others before it is 0 again.
struct MapRule {
  /// Whether a cell is alive next, by its 3 x 3 block read as a binary number, from the top left.
  std::bitset<512> lives;
  /// The bits of a block that its notation calls neighbours.
  u32 neighbours = 0x1EF;

  static constexpr int centre_bit = 4;
  static Offset offset_of(int bit) { return {1 - bit % 3, bit / 3 - 1}; }
};

struct CountRule {
  /// The cells that count, as runs along rows, with whole weights.
  using Run = cell::RowRun;
  /// Inclusive.
  using Ranges = std::vector<std::pair<i32, i32>>;

  int radius = 1;
  std::vector<Run> runs;
  Ranges birth;
  Ranges survival;
  /// What a cell in each state counts for, which for state 0 is nothing. If it is empty, state 1 alone counts.
  std::vector<i32> state_weights;

  /// The count when every cell is alive.
  i32 total_weight() const;
};

/// See marked_rules.hpp.
struct MarkedRule {
  static constexpr int history_states = 7;
  static constexpr int super_states = 26;

  MapRule plain;
};

using StateSet = std::bitset<max_states>;

/// The first transition that matches decides, and without one a cell stays as it is. The first input is the cell.
struct TableRule {
  struct Transition {
    /// For each input, its place in `sets`.
    std::array<u32, 9> accepted{};
    u8 result = 0;
  };

  std::vector<Offset> inputs;
  std::vector<StateSet> sets;
  std::vector<Transition> transitions;
};

/// A decision diagram, with a level for each input. Its nodes are rows of one entry for each state, and the root is
/// the first row of the first level. An entry is the number of a row of the next level, or in the last a state.
struct TreeRule {
  std::vector<Offset> inputs;
  std::vector<std::vector<i32>> levels;
};

/// One direction of the grid.
struct Extent {
  /// 0 for no limit.
  i64 size = 0;
  bool cyclic = false;
};

struct Rule {
  /// As it was written, without the topology.
  std::string name;
  int states = 2;
  std::variant<MapRule, CountRule, MarkedRule, TableRule, TreeRule> transition;
  /// For each state. Empty for the usual ones.
  std::vector<std::optional<u32>> colours;
  /// The rule string in the one form that Golly takes for it, of the many that are read here. Empty for a rule file.
  std::string standard_name;
};

/// How far it looks.
int reach_of(const Rule& rule);

/// As 0xRRGGBB, for each state.
std::vector<u32> palette_of(const Rule& rule);

/// The one field of its cells.
cell::Field field_of(const Rule& rule);

}  // namespace biota::dsl::rules
