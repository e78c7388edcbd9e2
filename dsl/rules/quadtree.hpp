// A pattern as a macrocell file holds it: squares, each made of four earlier ones, with equal squares listed once.
#pragma once

#include <array>
#include <vector>

#include "base/big_int.hpp"

namespace biota::dsl::rules {

struct Quadtree {
  /// Of side 2^level.
  struct Square {
    int level = 0;
    /// North-west, north-east, south-west and south-east: the places of squares, or at level 1 states.
    std::array<u32, 4> quarters{};
    /// A square of level 3 may have cells of two states instead. Bit 8y + x is the cell x right of and y below its
    /// top left one.
    u64 cells = 0;

    friend auto operator<=>(const Square&, const Square&) = default;
  };

  static constexpr int two_state_level = 3;
  /// Room for a pattern that has grown at the speed of light for the most steps that there can be.
  static constexpr int deepest_level = largest_count_exponent + 16;

  /// The first stands for an empty square of any level, and no other is empty. The last is the whole pattern, and its
  /// top left cell is at (-half, 1 - half), where half is half of its side.
  std::vector<Square> squares{Square{}};

  int level() const { return squares.back().level; }
  int highest_state() const;

  /// Writes the states of a square into a blank array, top row first. Its rows are `stride` apart.
  void draw(u32 square, u8* top_left, i64 stride) const;
};

}  // namespace biota::dsl::rules
