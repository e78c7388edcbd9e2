// The cells of a leaf or a tile, on the host. kernels/automata/blocks.hpp gives the two layouts.
#pragma once

#include <array>

#include "kernels/automata/blocks.hpp"

namespace biota::host::sparse {

/// x and y count from a square's bottom left cell.
struct SquareFormat {
  /// 0 for a byte to a cell.
  int planes = 0;
  int level = kernels::byte_leaf_level;

  static SquareFormat of_planes(int planes) { return {planes, kernels::plane_square_level}; }

  int side() const { return 1 << level; }
  int words() const { return planes > 0 ? planes * side() : side() * side() / 4; }
  u64 bytes() const { return sizeof(u32) * words(); }

  u8 get(const u32* square, int x, int y) const {
    if (planes == 0) return reinterpret_cast<const u8*>(square)[(y << level) + x];
    u32 state = 0;
    for (int plane = 0; plane < planes; ++plane) state |= (square[(plane << level) + y] >> x & 1) << plane;
    return static_cast<u8>(state);
  }

  /// A bit for each cell of a row that is not blank. The side is at most 32.
  u32 marks(const u32* square, int y) const {
    u32 any = 0;
    for (int plane = 0; plane < planes; ++plane) any |= square[(plane << level) + y];
    for (int x = 0; planes == 0 && x < side(); ++x) any |= static_cast<u32>(get(square, x, y) != 0) << x;
    return any;
  }

  /// The cells x0 to x1 - 1 of a row.
  void fill(u32* square, int x0, int x1, int y, u8 state) const;
  u32 population(const u32* square) const;
  /// The square in the middle of four, which are in the order of a node's.
  void take_middle(const std::array<const u32*, 4>& quarters, u32* middle) const;

  friend bool operator==(const SquareFormat&, const SquareFormat&) = default;
};

/// Room for any leaf.
using LeafCells = std::array<u32, std::size_t{8} * kernels::plane_square_side>;

}  // namespace biota::host::sparse
