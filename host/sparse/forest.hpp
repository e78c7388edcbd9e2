// The squares of quadtrees, each stored once however often it occurs, so that equal squares have equal numbers.
//
// A square of level n has a side of 2^n. Those of the lowest level are *leaves*, which hold cells. Any other is a
// *node*, which holds its four quarters, and what HashLife has found its future to be.
#pragma once

#include <bit>
#include <cstring>
#include <vector>

#include "host/sparse/id_table.hpp"
#include "host/sparse/square_format.hpp"

namespace biota::host::sparse {

/// 0 is a blank square of any level. A leaf's has the highest bit set.
using Id = u32;
/// South-west, south-east, north-west and north-east, so that bit 0 of a place is its x and bit 1 its y.
using Quarters = std::array<Id, 4>;

/// The same as two words, each with a western square in its low half. HashLife works on these, in registers.
struct Halves {
  u64 south;
  u64 north;

  static Halves of(const Quarters& quarters) { return std::bit_cast<Halves>(quarters); }
  Quarters quarters() const { return std::bit_cast<Quarters>(*this); }
  bool is_blank() const { return (south | north) == 0; }
};

constexpr Id unknown = ~Id{0};

struct Node {
  Quarters quarters;
  /// Its middle, a quarter of its side's worth of generations on.
  Id far_future;
  /// Its middle after fewer, which `near_tag` stands for.
  Id near_future;
  u64 near_tag : 16;
  /// 0 until it is asked for, and at most `countless`.
  u64 population : 48;

  static constexpr u64 countless = (u64{1} << 48) - 1;
};

class Forest {
 public:
  explicit Forest(SquareFormat leaves);

  const SquareFormat& format() const { return format_; }

  // A reference or an address is good until a square is next added.
  Node& node(Id id) const { return reinterpret_cast<Node*>(nodes_.data())[id]; }
  const u32* cells(Id leaf) const {
    return reinterpret_cast<const u32*>(leaves_.data() + (leaf & ~leaf_bit) * leaf_bytes_);
  }

  // These throw OutOfMemory if there is no room for a new square.
  Id leaf(const u32* cells);
  Id join(const Quarters& quarters) { return join(Halves::of(quarters)); }
  Id join(Halves halves) { return join(halves, hash_of(halves)); }
  BIOTA_INLINE Id join(Halves halves, u32 hash) {
    if (halves.is_blank()) return 0;
    const Id found = node_table_.find(hash, [&](Id id) BIOTA_INLINE_LAMBDA {
      const Halves other = Halves::of(node(id).quarters);
      return ((other.south ^ halves.south) | (other.north ^ halves.north)) == 0;
    });
    return found != 0 ? found : add_node(halves, hash);
  }
  /// The hash for a `join` that is soon to come, whose entry meanwhile is fetched from memory.
  u32 expect(Halves halves) const {
    const u32 hash = hash_of(halves);
    node_table_.prefetch(hash);
    return hash;
  }
  /// The square in the middle of four of that level.
  Id middle(const Quarters& quarters, int level);

  u64 squares() const { return u64{node_count_} + leaf_count_ - 2; }
  u64 bytes() const {
    return sizeof(Node) * node_count_ + leaf_bytes_ * leaf_count_ + node_table_.bytes() + leaf_table_.bytes();
  }

  /// What it should stay within. It starts small, and can be raised as far as a share of the memory that is free.
  u64 budget() const { return budget_; }
  bool raise_budget();
  /// Below this, to raise the budget is always better than to collect.
  static constexpr u64 small_budget = 256 << 20;
  // For a user that has no tree in it.
  void clear();
  void clear_if_full();

  /// Drops every square that the roots do not lead to, and gives the rest new numbers, which replace those in `roots`.
  /// With `follows_futures`, a node leads to its futures too.
  void collect(std::vector<Id>& roots, bool follows_futures);

 private:
  static constexpr Id leaf_bit = Id{1} << 31;

  static u32 hash_of(Halves halves) { return sparse::hash_of(halves.south, halves.north); }
  u32 hash_of(const u32* cells) const;
  Id add_node(Halves halves, u32 hash);

  class Renumbering;

  SquareFormat format_;
  u64 leaf_bytes_;
  system::Pages nodes_;
  system::Pages leaves_;
  /// With the blank one.
  u32 node_count_ = 1;
  u32 leaf_count_ = 1;
  IdTable node_table_;
  IdTable leaf_table_;
  u64 budget_;
};

}  // namespace biota::host::sparse
