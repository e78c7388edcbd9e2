#include "host/sparse/square_format.hpp"

#include <algorithm>
#include <bit>

namespace biota::host::sparse {

void SquareFormat::fill(u32* square, int x0, int x1, int y, u8 state) const {
  if (planes == 0) {
    std::fill_n(reinterpret_cast<u8*>(square) + (y << level) + x0, x1 - x0, state);
    return;
  }
  const auto mask = static_cast<u32>((u64{1} << x1) - (u64{1} << x0));
  for (int plane = 0; plane < planes; ++plane) {
    u32& row = square[(plane << level) + y];
    row = (state >> plane & 1) != 0 ? row | mask : row & ~mask;
  }
}

u32 SquareFormat::population(const u32* square) const {
  const auto* cells = reinterpret_cast<const u8*>(square);
  if (planes == 0) return bytes() - std::count(cells, cells + bytes(), 0);
  u32 count = 0;
  for (int y = 0; y < side(); y += 2) {
    if (const u64 rows = u64{marks(square, y)} << 32 | marks(square, y + 1); rows != 0) count += std::popcount(rows);
  }
  return count;
}

void SquareFormat::take_middle(const std::array<const u32*, 4>& quarters, u32* middle) const {
  static_assert(1 << kernels::byte_leaf_level == sizeof(u32), "in either layout, a row of a leaf is a word");
  const int half = side() / 2;
  for (int first = 0; first < words(); first += side()) {
    for (int y = 0; y < half; ++y) {
      middle[first + y] = quarters[0][first + half + y] >> 16 | quarters[1][first + half + y] << 16;
      middle[first + half + y] = quarters[2][first + y] >> 16 | quarters[3][first + y] << 16;
    }
  }
}

}  // namespace biota::host::sparse
