#include "host/sparse/tree_survey.hpp"

#include <algorithm>
#include <bit>
#include <unordered_map>

namespace biota::host::sparse {
namespace {

BigInt large_population(const Forest& forest, Id id, int level, std::unordered_map<Id, BigInt>& known) {
  if (const u64 count = small_population(forest, id, level); count < Node::countless) return count;
  if (const auto found = known.find(id); found != known.end()) return found->second;
  BigInt count;
  for (const Id quarter : forest.node(id).quarters) count += large_population(forest, quarter, level - 1, known);
  return known[id] = count;
}

/// Of the leaves along one side, how far their nearest live cell is from it.
int distance_in_leaves(const Forest& forest, const std::vector<Id>& leaves, int axis, bool is_high) {
  const SquareFormat& format = forest.format();
  u32 places = 0;
  for (const Id leaf : leaves) {
    for (int y = 0; y < format.side(); ++y) {
      const u32 marks = format.marks(forest.cells(leaf), y);
      places |= axis == 0 ? marks : static_cast<u32>(marks != 0) << y;
    }
  }
  return is_high ? format.side() - static_cast<int>(std::bit_width(places)) : std::countr_zero(places);
}

/// From the low or the high side of the tree, along x (0) or y (1), to its nearest live cell. It goes down a level at a
/// time with the different squares of the outermost strip that has any.
BigInt distance_from_side(const Tree& tree, int axis, bool is_high) {
  const Forest& forest = *tree.forest;
  BigInt distance;
  std::vector<Id> strip{tree.root};
  std::array<std::vector<Id>, 2> halves;
  for (int level = tree.level; level > forest.format().level; --level) {
    for (std::vector<Id>& half : halves) half.clear();
    for (const Id id : strip) {
      for (int i = 0; i < 4; ++i) {
        if (const Id quarter = forest.node(id).quarters[i]; quarter != 0) halves[i >> axis & 1].push_back(quarter);
      }
    }
    const bool skips = halves[is_high ? 1 : 0].empty();
    if (skips) distance += BigInt::power_of_two(level - 1);
    strip.swap(halves[is_high != skips ? 1 : 0]);
    std::ranges::sort(strip);
    strip.erase(std::unique(strip.begin(), strip.end()), strip.end());
  }
  return distance + distance_in_leaves(forest, strip, axis, is_high);
}

f64 squares_within(const Forest& forest, Id id, int height, std::unordered_map<Id, f64>& known) {
  if (id == 0 || height <= 0) return id == 0 ? 0 : 1;
  if (const auto found = known.find(id); found != known.end()) return found->second;
  f64 count = 0;
  for (const Id quarter : forest.node(id).quarters) count += squares_within(forest, quarter, height - 1, known);
  return known[id] = count;
}

}  // namespace

std::optional<Box> Extent::near() const {
  const BigInt far = BigInt::power_of_two(Tree::near_level - 1) - 1;
  if (std::min(x0, y0) < 0 - far || std::max(x1, y1) > far) return std::nullopt;
  const auto small = [](const BigInt& place) { return place.small().value_or(0); };
  return Box{small(x0), small(y0), small(x1), small(y1)};
}

u64 small_population(const Forest& forest, Id id, int level) {
  if (id == 0) return 0;
  if (level == forest.format().level) return forest.format().population(forest.cells(id));
  Node& node = forest.node(id);
  if (node.population == 0) {
    u64 count = 0;
    for (const Id quarter : node.quarters) count += small_population(forest, quarter, level - 1);
    node.population = std::min(count, Node::countless) & Node::countless;
  }
  return node.population;
}

BigInt population_of(const Tree& tree) {
  std::unordered_map<Id, BigInt> known;
  return large_population(*tree.forest, tree.root, tree.level, known);
}

Extent extent_of(const Tree& tree) {
  if (tree.root == 0) return {};
  const BigInt half = BigInt::power_of_two(tree.level - 1);
  return {distance_from_side(tree, 0, false) - half, distance_from_side(tree, 1, false) - half - lattice_rise,
          half - distance_from_side(tree, 0, true), half - distance_from_side(tree, 1, true) - lattice_rise};
}

f64 count_squares(const Tree& tree, int level) {
  std::unordered_map<Id, f64> known;
  return squares_within(*tree.forest, tree.root, tree.level - level, known);
}

}  // namespace biota::host::sparse
