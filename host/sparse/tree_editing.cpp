#include "host/sparse/tree_editing.hpp"

#include <algorithm>
#include <bit>

namespace biota::host::sparse {

void require_room_for(std::span<const automata::Stroke> strokes, const SquareFormat& format) {
  i64 longest = 0;
  for (const automata::Stroke& stroke : strokes) longest = std::max(longest, stroke.x1 - stroke.x0);
  system::require_memory(static_cast<f64>(longest >> format.level) * static_cast<f64>(2 * format.bytes()),
                         "the longest run of cells");
}

Tree painted(const Tree& tree, std::span<const automata::Stroke> strokes) {
  Forest& forest = *tree.forest;
  const SquareFormat format = forest.format();
  require_room_for(strokes, format);
  const Tree near = tree.near_part();
  const std::size_t words = format.words();
  std::vector<PlacedSquare> leaves;
  std::vector<u32> cells;
  IdTable numbers;
  for (const automata::Stroke& stroke : strokes) {
    visit_pieces(stroke, format.level, [&](i64 x, i64 y, int x0, int x1, int row) {
      const u32 hash = hash_of(x, y);
      u32 number = numbers.find(hash, [&](u32 each) { return leaves[each - 1].x == x && leaves[each - 1].y == y; });
      if (number == 0) {
        if (cells.size() + words > cells.capacity())
          system::require_memory(
              2.0 * static_cast<f64>(sizeof(u32) * cells.size() + 2 * sizeof(PlacedSquare) * leaves.size()),
              "the pattern");
        const u32* old = forest.cells(near.square_at(format.level, x, y));
        cells.insert(cells.end(), old, old + words);
        leaves.push_back({x, y, 0});
        number = leaves.size();
        numbers.add(hash, number);
      }
      format.fill(&cells[(number - 1) * words], x0, x1, row, static_cast<u8>(stroke.value.bits));
    });
  }
  for (std::size_t i = 0; i < leaves.size(); ++i) leaves[i].id = forest.leaf(&cells[i * words]);
  return with_squares(tree, format.level, std::move(leaves));
}

TreeBuilder::TreeBuilder(Forest& forest, const Box& box, bool has_two_states)
    : forest_(forest), box_(box), has_two_states_(has_two_states), band_x_(box.x0 >> forest.format().level) {
  const SquareFormat& format = forest.format();
  // One to spare, for bits that are shifted past the last.
  const i64 leaves = box.is_empty() ? 0 : ((box.x1 - 1) >> format.level) - band_x_ + 2;
  system::require_memory(static_cast<f64>(leaves * format.bytes()), "a row of the pattern");
  band_.resize(leaves * format.words());
}

void TreeBuilder::add_row(i64 y, std::span<const u8> row) {
  const SquareFormat format = forest_.format();
  if ((y + lattice_rise) >> format.level != band_y_) finish_band();
  band_y_ = (y + lattice_rise) >> format.level;
  const auto within = static_cast<int>((y + lattice_rise) & (format.side() - 1));
  const i64 inset = box_.x0 - band_x_ * format.side();
  const auto set = [&](i64 column, u32 state) {
    const auto x = static_cast<int>((inset + column) & (format.side() - 1));
    format.fill(&band_[((inset + column) >> format.level) * format.words()], x, x + 1, within, static_cast<u8>(state));
  };
  const std::span<const u32> words = automata::as_values<const u32>(row);
  for (i64 i = 0; i < std::ssize(words); ++i) {
    if (words[i] == 0) continue;
    if (!has_two_states_) {
      set(i, words[i]);
    } else if (format.planes > 0) {
      band_[i * format.words() + within] |= words[i] << inset;
      band_[(i + 1) * format.words() + within] |= static_cast<u32>(u64{words[i]} << inset >> 32);
    } else {
      for (u32 left = words[i]; left != 0; left &= left - 1) set(32 * i + std::countr_zero(left), 1);
    }
  }
}

void TreeBuilder::finish_band() {
  const std::size_t words = forest_.format().words();
  for (std::size_t i = 0; i < band_.size() / words; ++i) {
    const Id id = forest_.leaf(&band_[i * words]);
    if (id == 0) continue;
    leaves_.push_back({band_x_ + static_cast<i64>(i), band_y_, id});
    std::fill_n(&band_[i * words], words, 0);
  }
}

Tree TreeBuilder::finish() {
  finish_band();
  return with_squares({&forest_}, forest_.format().level, std::move(leaves_));
}

}  // namespace biota::host::sparse
