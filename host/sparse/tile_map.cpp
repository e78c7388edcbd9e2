#include "host/sparse/tile_map.hpp"

#include <bit>

namespace biota::host::sparse {

u32 TileMap::find(i64 x, i64 y) const {
  return table_.find(hash_of(x, y), [&](u32 slot) { return tiles_[slot].x == x && tiles_[slot].y == y; });
}

u32 TileMap::slot_at(i64 x, i64 y) {
  if (const u32 known = find(x, y); known != 0) return known;
  if (free_.empty()) {
    tiles_.emplace_back();
    free_.push_back(tiles_.size() - 1);
  }
  const u32 slot = free_.back();
  table_.add(hash_of(x, y), slot);
  free_.pop_back();
  tiles_[slot] = {x, y};
  for (int direction = 0; direction < 9; ++direction) {
    const u32 other = find(x + direction % 3 - 1, y + direction / 3 - 1);
    tiles_[slot].around[direction] = other;
    if (other != 0) tiles_[other].around[8 - direction] = slot;
  }
  return slot;
}

inline void TileMap::wake(u32 slot) {
  if (!std::exchange(tiles_[slot].is_awake, true)) awake_.push_back(slot);
}

inline void TileMap::wake_neighbour(u32 slot, int direction) {
  const Tile& tile = tiles_[slot];
  wake(tile.around[direction] != 0 ? tile.around[direction]
                                   : slot_at(tile.x + direction % 3 - 1, tile.y + direction / 3 - 1));
}

void TileMap::disturb(u32 slot) {
  if (std::exchange(tiles_[slot].is_disturbed, true)) return;
  disturbed_.push_back(slot);
  for (int direction = 0; direction < 9; ++direction) wake_neighbour(slot, direction);
}

void TileMap::disturb_all() {
  for (u32 slot = 1, end = slots(); slot < end; ++slot) {
    // A tile that is blank, with no live neighbour, stays so.
    if (tiles_[slot].populations != std::array<u32, 2>{}) disturb(slot);
  }
}

void TileMap::wake_after(const std::vector<kernels::TileTask>& tasks) {
  for (const u32 slot : awake_) tiles_[slot].is_awake = false;
  awake_.swap(computed_);
  awake_.clear();
  for (const u32 slot : std::exchange(disturbed_, {})) {
    tiles_[slot].is_disturbed = false;
    for (int direction = 0; direction < 9; ++direction) wake_neighbour(slot, direction);
  }
  // The slots are the host's own, since a faulty GPU may have changed those in the tasks.
  for (std::size_t i = 0; i < tasks.size(); ++i) {
    const kernels::TileTask& task = tasks[i];
    if (task.has_changed == 0) continue;
    const u32 columns = (task.reaches_left != 0 ? 1U : 0U) | 2U | (task.reaches_right != 0 ? 4U : 0U);
    u32 directions =
        (task.reaches_below != 0 ? columns : 0) | columns << 3 | (task.reaches_above != 0 ? columns << 6 : 0);
    for (; directions != 0; directions &= directions - 1) wake_neighbour(computed_[i], std::countr_zero(directions));
  }
}

void TileMap::drop_blank() {
  IdTable kept(size());
  for (u32 slot = 1; slot < slots(); ++slot) {
    Tile& tile = tiles_[slot];
    if (tile.around[itself] == 0) continue;
    if (tile.is_awake || tile.populations != std::array<u32, 2>{}) {
      kept.add(hash_of(tile.x, tile.y), slot);
      continue;
    }
    const std::array<u32, 9> around = std::exchange(tile.around, {});
    for (int direction = 0; direction < 9; ++direction) tiles_[around[direction]].around[8 - direction] = 0;
    free_.push_back(slot);
  }
  table_ = std::move(kept);
  size_after_dropping_ = size();
}

}  // namespace biota::host::sparse
