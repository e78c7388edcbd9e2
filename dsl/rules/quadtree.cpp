#include "dsl/rules/quadtree.hpp"

#include <algorithm>
#include <bit>

namespace biota::dsl::rules {

int Quadtree::highest_state() const {
  u32 highest = 0;
  for (const Square& square : squares) {
    if (square.cells != 0) highest = std::max(highest, 1U);
    if (square.level == 1) highest = std::max(highest, std::ranges::max(square.quarters));
  }
  return static_cast<int>(highest);
}

void Quadtree::draw(u32 square, u8* top_left, i64 stride) const {
  if (square == 0) return;
  const auto& [level, quarters, cells] = squares[square];
  for (u64 left = cells; left != 0; left &= left - 1)
    top_left[std::countr_zero(left) / 8 * stride + std::countr_zero(left) % 8] = 1;
  for (int quarter = 0; quarter < 4 && cells == 0; ++quarter) {
    u8* corner = top_left + (quarter / 2 * stride + quarter % 2) * (i64{1} << (level - 1));
    level == 1 ? void(*corner = static_cast<u8>(quarters[quarter])) : draw(quarters[quarter], corner, stride);
  }
}

}  // namespace biota::dsl::rules
