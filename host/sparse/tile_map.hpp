// Which tiles there are, which of them are neighbours, and which are awake.
#pragma once

#include <array>
#include <vector>

#include "host/sparse/id_table.hpp"
#include "kernels/automata/blocks.hpp"

namespace biota::host::sparse {

/// A tile is known by its slot. Slot 0 stands for every tile that is not stored, which is blank and asleep.
class TileMap {
 public:
  struct Tile {
    /// In tiles.
    i64 x = 0;
    i64 y = 0;
    /// As in TileTask. It is all zeros in a free slot.
    std::array<u32, 9> around{};
    /// Of its two squares, when they were last counted.
    std::array<u32, 2> populations{};
    bool is_uncounted = false;
    bool is_awake = false;
    bool is_disturbed = false;
  };

  static constexpr int itself = 4;

  u64 size() const { return tiles_.size() - 1 - free_.size(); }
  u32 slots() const { return tiles_.size(); }
  Tile& operator[](u32 slot) { return tiles_[slot]; }
  /// It adds one if there is none.
  u32 slot_at(i64 x, i64 y);

  /// Those that the next pass must compute.
  const std::vector<u32>& awake() const { return awake_; }
  /// For a tile whose squares did not come from the last two passes. It is computed in the next two.
  void disturb(u32 slot);
  /// The tiles must have been counted.
  void disturb_all();
  /// Takes the tasks of a pass, one for each that was awake, with what they found, and wakes the tiles for the next.
  void wake_after(const std::vector<kernels::TileTask>& tasks);

  /// Whether it has grown enough since `drop_blank` for that to be worth its time.
  bool may_have_blanks() const { return size() > 2 * size_after_dropping_ + 1024; }
  /// The tiles must have been counted.
  void drop_blank();

 private:
  u32 find(i64 x, i64 y) const;
  void wake(u32 slot);
  void wake_neighbour(u32 slot, int direction);

  std::vector<Tile> tiles_{Tile{}};
  std::vector<u32> free_;
  IdTable table_;
  std::vector<u32> awake_;
  std::vector<u32> computed_;
  std::vector<u32> disturbed_;
  u64 size_after_dropping_ = 0;
};

}  // namespace biota::host::sparse
