#include "host/sparse/tree_rows.hpp"

#include <bit>

#include "host/automata/window.hpp"

namespace biota::host::sparse {
namespace {

class BandWalk {
 public:
  BandWalk(const Forest& forest, int level, const Box& box, bool top_first, const BandVisitor& visit)
      : forest_(forest), level_(level), box_(box.moved(0, lattice_rise)), top_first_(top_first), visit_(visit) {}

  /// The squares of a strip are one level above those that it is split into.
  void split(std::span<const PlacedSquare> strip, int level) {
    if (level < level_) return visit_(strip);
    const auto meets = [&](i64 place, i64 first, i64 end) {
      return place >= first >> level && place <= (end - 1) >> level;
    };
    std::vector<PlacedSquare>& half = halves_[level];
    for (const int upper : {top_first_ ? 1 : 0, top_first_ ? 0 : 1}) {
      // The root lies across the origin, so it has no place in squares of its own size.
      const auto place_of = [&](i64 whole, int which) { return strip.data() == root_ ? which - 1 : 2 * whole + which; };
      const i64 y = place_of(strip[0].y, upper);
      if (!meets(y, box_.y0, box_.y1)) continue;
      half.clear();
      for (const PlacedSquare& square : strip) {
        for (const int right : {0, 1}) {
          const Id id = forest_.node(square.id).quarters[2 * upper + right];
          if (id != 0 && meets(place_of(square.x, right), box_.x0, box_.x1))
            half.push_back({place_of(square.x, right), y, id});
        }
      }
      if (!half.empty()) split(half, level - 1);
    }
  }

  void walk(const Tree& tree) {
    const PlacedSquare root{0, 0, tree.root};
    root_ = &root;
    split({&root, 1}, tree.level - 1);
    root_ = nullptr;
  }

 private:
  const Forest& forest_;
  int level_;
  Box box_;
  bool top_first_;
  const BandVisitor& visit_;
  const PlacedSquare* root_ = nullptr;
  std::array<std::vector<PlacedSquare>, Tree::near_level> halves_;
};

class TreeWindow final : public automata::Rows {
 public:
  TreeWindow(const Tree& tree, const Box& box, bool flipped, const dsl::cell::Field& field)
      : tree_(tree.near_part()), box_(box), flipped_(flipped), shape_(automata::shape_of(box, {field})) {}

  const automata::Shape& shape() const override { return shape_; }

  void visit_rows(i64 first, i64 end, const automata::RowVisitor& visit) override {
    // A word to spare, for bits that are shifted past the last.
    const auto bytes = static_cast<std::size_t>(automata::RowFormat(shape_).bytes());
    std::vector<u32> words(bytes / sizeof(u32) + 1);
    const auto give_rows_before = [&](i64 row) {
      for (; first < row; ++first) {
        visit(first, {reinterpret_cast<const u8*>(words.data()), bytes});
        std::ranges::fill(words, 0);
      }
    };
    const Box part = flipped_ ? Box{box_.x0, box_.y1 - end, box_.x1, box_.y1 - first}
                              : Box{box_.x0, box_.y0 + first, box_.x1, box_.y0 + end};
    const bool has_two_states = shape_.fields[0].type == automata::Type::boolean;
    visit_leaf_rows(tree_, part, flipped_, [&](const LeafRow& row) {
      give_rows_before(flipped_ ? box_.y1 - 1 - row.y : row.y - box_.y0);
      visit_words(tree_.forest->format(), row, box_.x0, has_two_states, [&](u64 place, u64 pair) {
        words[place] |= static_cast<u32>(pair);
        words[place + 1] |= static_cast<u32>(pair >> 32);
      });
    });
    give_rows_before(end);
  }

 private:
  Tree tree_;
  Box box_;
  bool flipped_;
  automata::Shape shape_;
};

}  // namespace

void visit_bands(const Tree& tree, int level, const Box& box, bool top_first, const BandVisitor& visit) {
  Tree near = tree.near_part();
  while (near.level <= level) near = near.widened();
  if (near.root != 0 && !box.is_empty()) BandWalk(*tree.forest, level, box, top_first, visit).walk(near);
}

void visit_runs(const Tree& tree, const Box& box, bool top_first, const RunVisitor& visit) {
  const SquareFormat format = tree.forest->format();
  visit_leaf_rows(tree, box, top_first, [&](const LeafRow& row) {
    for (u64 left = row.marks; left != 0;) {
      const int first = std::countr_zero(left);
      const u8 state = format.get(row.leaf, first, row.row);
      int end = first + 1;
      while ((left >> end & 1) != 0 && format.get(row.leaf, end, row.row) == state) ++end;
      visit({row.y, row.x + first, row.x + end, 0, automata::Value::of(i32{state})});
      left = left >> end << end;
    }
  });
}

std::unique_ptr<automata::Rows> window_on(const Tree& tree, const Box& box, bool flipped,
                                          const dsl::cell::Field& field) {
  return std::make_unique<TreeWindow>(tree, box, flipped, field);
}

}  // namespace biota::host::sparse
