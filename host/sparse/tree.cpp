#include "host/sparse/tree.hpp"

#include <algorithm>
#include <bit>

namespace biota::host::sparse {
namespace {

/// `x` and `y` are those of its south-west square, of which it has 2^`height` to a side.
Id replace_squares(Forest& forest, Id id, int height, i64 x, i64 y, std::span<PlacedSquare> squares) {
  if (squares.empty()) return id;
  if (height == 0) return squares[0].id;
  const i64 half = i64{1} << (height - 1);
  const auto is_west = [&](const PlacedSquare& square) { return square.x < x + half; };
  const auto north =
      std::partition(squares.begin(), squares.end(), [&](const PlacedSquare& square) { return square.y < y + half; });
  const std::array ends{squares.begin(), std::partition(squares.begin(), north, is_west), north,
                        std::partition(north, squares.end(), is_west), squares.end()};
  Quarters quarters = forest.node(id).quarters;
  for (int i = 0; i < 4; ++i)
    quarters[i] =
        replace_squares(forest, quarters[i], height - 1, x + i % 2 * half, y + i / 2 * half, {ends[i], ends[i + 1]});
  return forest.join(quarters);
}

/// The middle is one level lower.
Tree with_middle(const Tree& tree, const Tree& middle) {
  Forest& forest = *tree.forest;
  Quarters quarters = forest.node(tree.root).quarters;
  for (int i = 0; i < 4; ++i) {
    Quarters parts = forest.node(quarters[i]).quarters;
    parts[3 - i] = forest.node(middle.root).quarters[i];
    quarters[i] = forest.join(parts);
  }
  return {&forest, forest.join(quarters), tree.level};
}

}  // namespace

Tree Tree::widened() const { return with_middle({forest, 0, level + 1}, *this); }

bool Tree::fits_middle() const {
  for (int i = 0; i < 4; ++i) {
    Quarters parts = forest->node(forest->node(root).quarters[i]).quarters;
    parts[3 - i] = 0;
    if (parts != Quarters{}) return false;
  }
  return true;
}

Tree Tree::trimmed() const { return level > least_level && fits_middle() ? middle().trimmed() : *this; }

Id Tree::square_at(int square_level, i64 x, i64 y) const {
  int height = level - square_level;
  const auto column = static_cast<u64>(x + (i64{1} << (height - 1)));
  const auto row = static_cast<u64>(y + (i64{1} << (height - 1)));
  Id id = (column | row) >> height == 0 ? root : 0;
  while (id != 0 && height-- > 0) id = forest->node(id).quarters[(row >> height & 1) * 2 + (column >> height & 1)];
  return id;
}

Tree with_squares(Tree tree, int level, std::vector<PlacedSquare> squares) {
  // A near part may be too small by one level for the farthest places that an i64 is trusted with.
  if (tree.level > Tree::near_level + 1)
    return with_middle(tree, with_squares(tree.middle(), level, std::move(squares)));
  i64 farthest = 0;
  for (const PlacedSquare& square : squares) farthest = std::max({farthest, square.x, ~square.x, square.y, ~square.y});
  while (tree.level <= level || farthest >> (tree.level - level - 1) != 0) tree = tree.widened();
  const i64 first = -(i64{1} << (tree.level - level - 1));
  tree.root = replace_squares(*tree.forest, tree.root, tree.level - level, first, first, squares);
  return tree;
}

Id square_of_bytes(Forest& forest, int level, const u8* bottom_left, i64 stride) {
  const SquareFormat& format = forest.format();
  if (level > format.level) {
    Quarters quarters{};
    for (int i = 0; i < 4; ++i)
      quarters[i] =
          square_of_bytes(forest, level - 1, bottom_left + (i / 2 * stride + i % 2) * (i64{1} << (level - 1)), stride);
    return forest.join(quarters);
  }
  LeafCells cells;
  std::fill_n(cells.begin(), format.words(), 0);
  for (int y = 0; y < format.side(); ++y) {
    const u8* row = bottom_left + y * stride;
    for (int x = 0; x < format.side(); ++x) {
      if (row[x] != 0) format.fill(cells.data(), x, x + 1, y, row[x]);
    }
  }
  return forest.leaf(cells.data());
}

void draw_as_bytes(const Forest& forest, Id id, int level, u8* bottom_left, i64 stride) {
  const SquareFormat& format = forest.format();
  if (id == 0) return;
  for (int i = 0; i < 4 && level > format.level; ++i)
    draw_as_bytes(forest, forest.node(id).quarters[i], level - 1,
                  bottom_left + (i / 2 * stride + i % 2) * (i64{1} << (level - 1)), stride);
  for (int y = 0; y < format.side() && level == format.level; ++y) {
    for (u32 left = format.marks(forest.cells(id), y); left != 0; left &= left - 1)
      bottom_left[y * stride + std::countr_zero(left)] = format.get(forest.cells(id), std::countr_zero(left), y);
  }
}

}  // namespace biota::host::sparse
