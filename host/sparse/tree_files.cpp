#include "host/sparse/tree_files.hpp"

#include <unordered_map>

namespace biota::host::sparse {
namespace {

using dsl::rules::Quadtree;

/// A file's quarters start from the north.
constexpr int other_half = 2;

/// The level at which squares go from one form to the other, as bytes.
int meeting_level(const Forest& forest) { return std::max(forest.format().level, Quadtree::two_state_level); }

Id square_from_file(Forest& forest, const Quadtree& file, u32 place, int level) {
  const i64 side = i64{1} << level;
  std::vector<u8> cells(side * side);
  const i64 inset = (side - (i64{1} << file.squares[place].level)) / 2;
  file.draw(place, &cells[inset * side + inset], side);
  return square_of_bytes(forest, level, &cells[(side - 1) * side], -side);
}

class FileBuilder {
 public:
  FileBuilder(const Forest& forest, bool has_two_states) : forest_(forest), has_two_states_(has_two_states) {}

  Quadtree build(const Tree& tree) {
    add(tree.root, tree.level);
    return std::move(file_);
  }

 private:
  u32 add(Id id, int level) {
    if (id == 0) return 0;
    if (const auto known = places_.find(id); known != places_.end()) return known->second;
    if (level == meeting_level(forest_)) {
      const i64 side = i64{1} << level;
      std::vector<u8> cells(side * side);
      draw_as_bytes(forest_, id, level, &cells[(side - 1) * side], -side);
      return places_[id] = add_bytes(cells.data(), side, level);
    }
    Quadtree::Square square{level};
    for (int i = 0; i < 4; ++i) square.quarters[i] = add(forest_.node(id).quarters[i ^ other_half], level - 1);
    return places_[id] = intern(square);
  }

  /// At level 0 it gives a state.
  u32 add_bytes(const u8* top_left, i64 stride, int level) {
    if (level == 0) return *top_left;
    Quadtree::Square square{level};
    if (has_two_states_ && level == Quadtree::two_state_level) {
      for (int bit = 0; bit < 64; ++bit) square.cells |= u64{top_left[bit / 8 * stride + bit % 8]} << bit;
      return intern(square);
    }
    for (int i = 0; i < 4; ++i)
      square.quarters[i] = add_bytes(top_left + ((i / 2 * stride + i % 2) << (level - 1)), stride, level - 1);
    return intern(square);
  }

  u32 intern(const Quadtree::Square& square) {
    if (square == Quadtree::Square{square.level}) return 0;
    const auto& [level, quarters, cells] = square;
    const u32 hash =
        hash_of(mix(u64{quarters[0]} << 32 | quarters[1], u64{quarters[2]} << 32 | quarters[3]) + level, cells);
    if (const u32 known = table_.find(hash, [&](u32 place) { return file_.squares[place] == square; })) return known;
    table_.add(hash, file_.squares.size());
    file_.squares.push_back(square);
    return file_.squares.size() - 1;
  }

  const Forest& forest_;
  bool has_two_states_;
  Quadtree file_;
  IdTable table_;
  std::unordered_map<Id, u32> places_;
};

}  // namespace

Tree tree_of(Forest& forest, const Quadtree& file) {
  const auto last = static_cast<u32>(file.squares.size() - 1);
  if (last == 0) return {&forest};
  if (file.level() < Tree::least_level) return {&forest, square_from_file(forest, file, last, Tree::least_level)};

  std::vector<Id> ids(file.squares.size());
  for (u32 place = 1; place <= last; ++place) {
    const Quadtree::Square& square = file.squares[place];
    if (square.level == meeting_level(forest)) ids[place] = square_from_file(forest, file, place, square.level);
    if (square.level <= meeting_level(forest)) continue;
    Quarters quarters{};
    for (int i = 0; i < 4; ++i) quarters[i ^ other_half] = ids[square.quarters[i]];
    ids[place] = forest.join(quarters);
  }
  return Tree{&forest, ids[last], file.level()}.trimmed();
}

Quadtree quadtree_of(const Tree& tree, bool has_two_states) {
  return FileBuilder(*tree.forest, has_two_states).build(tree.trimmed());
}

}  // namespace biota::host::sparse
