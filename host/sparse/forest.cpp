#include "host/sparse/forest.hpp"

#include <algorithm>

namespace biota::host::sparse {
namespace {

/// A huge page, which is cleared in less time than a few dozen small ones fault in.
constexpr u64 first_bytes = 2 << 20;
constexpr u64 first_budget = 4 << 20;
/// Numbers have 31 bits, and a table 32 bits of hash.
constexpr u64 largest_budget = u64{48} << 30;

/// Makes sure of room for one more after `count`.
void make_room(system::Pages& pages, u64 count, u64 each) {
  if ((count + 1) * each <= pages.bytes()) return;
  if (count >= u64{1} << 30) throw system::OutOfMemory("the pattern has more than 2^30 different squares");
  // The table grows with it.
  system::require_memory(static_cast<double>(pages.bytes()), "the tree of the pattern's squares");
  pages.resize(pages.bytes() + std::max(pages.bytes() / 2 / first_bytes, u64{1}) * first_bytes);
}

}  // namespace

Forest::Forest(SquareFormat leaves)
    : format_(leaves), leaf_bytes_(leaves.bytes()), nodes_(first_bytes), leaves_(first_bytes), budget_(first_budget) {}

u32 Forest::hash_of(const u32* cells) const {
  u64 sum = 0;
  for (u64 place = 0; place < leaf_bytes_ / sizeof(u32); place += 4) {
    std::array<u64, 2> words{};
    std::memcpy(words.data(), cells + place, sizeof words);
    sum += mix(words[0] + place * 0x2545F4914F6CDD1D, words[1]);
  }
  return sparse::hash_of(sum, 0);
}

Id Forest::leaf(const u32* cells) {
  const auto is_same = [&](Id id) { return std::memcmp(this->cells(id), cells, leaf_bytes_) == 0; };
  if (is_same(0)) return 0;
  const u32 hash = hash_of(cells);
  if (const Id found = leaf_table_.find(hash, is_same); found != 0) return found;
  make_room(leaves_, leaf_count_, leaf_bytes_);
  leaf_table_.add(hash, leaf_count_ | leaf_bit);
  std::memcpy(leaves_.data() + leaf_count_ * leaf_bytes_, cells, leaf_bytes_);
  return leaf_count_++ | leaf_bit;
}

Id Forest::add_node(Halves halves, u32 hash) {
  make_room(nodes_, node_count_, sizeof(Node));
  node_table_.add(hash, node_count_);
  node(node_count_) = {halves.quarters(), unknown, unknown, 0, 0};
  return node_count_++;
}

Id Forest::middle(const Quarters& quarters, int level) {
  if (quarters == Quarters{}) return 0;
  if (level > format_.level) {
    return join(Halves{node(quarters[0]).quarters[3] | u64{node(quarters[1]).quarters[2]} << 32,
                       node(quarters[2]).quarters[1] | u64{node(quarters[3]).quarters[0]} << 32});
  }
  LeafCells taken;
  format_.take_middle({cells(quarters[0]), cells(quarters[1]), cells(quarters[2]), cells(quarters[3])}, taken.data());
  return leaf(taken.data());
}

bool Forest::raise_budget() {
  // The rest is for growing a table, for collecting, and for whatever else the run needs. It is asked for each time,
  // since other runs of a sweep may be growing too.
  const u64 limit = std::min((system::available_memory() + bytes()) * 2 / 5, largest_budget);
  if (limit < budget_ + budget_ / 8) return false;
  budget_ = std::min(2 * budget_, limit);
  return true;
}

void Forest::clear() {
  std::vector<Id> roots;
  collect(roots, false);
}

void Forest::clear_if_full() {
  if (bytes() > budget_ && (budget_ >= small_budget || !raise_budget())) clear();
}

/// The new number of each square that is kept. Their order stays, so each moves only toward the start.
class Forest::Renumbering {
 public:
  Renumbering(const Forest& forest, const std::vector<Id>& roots, bool follows_futures)
      : forest_(forest),
        follows_futures_(follows_futures),
        of_nodes_(forest.node_count_, unknown),
        of_leaves_(forest.leaf_count_, unknown) {
    of_nodes_[0] = of_leaves_[0] = 0;
    for (const Id root : roots) mark(root);
    for (auto [numbers, next] : {std::pair(&of_nodes_, Id{0}), std::pair(&of_leaves_, leaf_bit)}) {
      for (Id& number : *numbers) number = number == unknown ? unknown : next++;
    }
  }

  /// Unknown for one that is dropped.
  Id operator()(Id id) const {
    if (id == unknown) return unknown;
    return (id & leaf_bit) != 0 ? of_leaves_[id & ~leaf_bit] : of_nodes_[id];
  }

 private:
  void mark(Id id) {
    if (id == unknown || (*this)(id) != unknown) return;
    if ((id & leaf_bit) != 0) {
      of_leaves_[id & ~leaf_bit] = 0;
      return;
    }
    of_nodes_[id] = 0;
    const Node& node = forest_.node(id);
    for (const Id quarter : node.quarters) mark(quarter);
    for (const Id future : {node.far_future, node.near_future}) mark(follows_futures_ ? future : unknown);
  }

  const Forest& forest_;
  bool follows_futures_;
  std::vector<Id> of_nodes_;
  std::vector<Id> of_leaves_;
};

void Forest::collect(std::vector<Id>& roots, bool follows_futures) {
  node_table_ = IdTable();
  leaf_table_ = IdTable();
  const Renumbering renumbered(*this, roots, follows_futures);
  for (Id& root : roots) root = renumbered(root);

  for (Id id = 1, end = std::exchange(node_count_, 1); id < end; ++id) {
    if (renumbered(id) == unknown) continue;
    Node& kept = node(node_count_) = node(id);
    for (Id& quarter : kept.quarters) quarter = renumbered(quarter);
    kept.far_future = renumbered(kept.far_future);
    kept.near_future = renumbered(kept.near_future);
    node_table_.add(hash_of(Halves::of(kept.quarters)), node_count_++);
  }
  for (Id id = 1, end = std::exchange(leaf_count_, 1); id < end; ++id) {
    if (renumbered(id | leaf_bit) == unknown) continue;
    std::memmove(leaves_.data() + leaf_count_ * leaf_bytes_, cells(id), leaf_bytes_);
    leaf_table_.add(hash_of(cells(leaf_count_)), leaf_count_ | leaf_bit);
    ++leaf_count_;
  }
  nodes_.resize((sizeof(Node) * node_count_ / first_bytes + 1) * first_bytes);
  leaves_.resize((leaf_bytes_ * leaf_count_ / first_bytes + 1) * first_bytes);
}

}  // namespace biota::host::sparse
