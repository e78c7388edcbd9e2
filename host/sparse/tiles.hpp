// A pattern as small tiles on a device. Only tiles with live cells, or beside a change, are stored.
//
// A tile has two squares, which a pass reads and writes in turn. So the one to be written holds the cells of the pass
// before last. If nothing within a pass's reach differs from two passes ago, that square is already right, and the tile
// *sleeps*. That holds for still lifes, and for anything whose period divides the generations of two passes.
#pragma once

#include "host/device/kernels.hpp"
#include "host/sparse/block_kernels.hpp"
#include "host/sparse/engine.hpp"
#include "host/sparse/tile_map.hpp"

namespace biota::host::sparse {

class Tiles final : public Engine {
 public:
  /// The tree must be near. If the tiles are planes, so are its leaves. Only a wide rule on bytes uses the
  /// neighbourhood. Throws an Error if the tiles do not fit the device.
  Tiles(const Tree& tree, const BlockKernels& rule, const dsl::cell::Weights& neighbourhood,
        std::shared_ptr<device::Device> device);

  Tree tree() override;
  BigInt population() override;
  Box rough_bounds() override;
  void visit_runs(const Box& box, const RunVisitor& visit) override;
  void paint(std::span<const automata::Stroke> strokes) override;
  u64 advance(u64 step, u64 most, double seconds) override;

  std::string description() const override;
  std::vector<model::Statistic> counters() const override;
  u64 size() const { return map_.size(); }

 private:
  void upload_runs(const dsl::cell::Weights& neighbourhood);
  int depth_for(u64 steps) const;
  void run_pass(u64 step);
  void launch(kernels::TileParams params, u64 tasks);
  void note_change(u32 slot);
  void recount();

  /// Makes room on the device for every slot.
  void fit_squares();
  /// The present square of a slot, where the host can read it. A change to it is followed by `send`.
  u32* on_host(u32 slot) { return square_on_host(slot, present_); }
  u32* square_on_host(u32 slot, int which);
  void send(std::span<const u32> slots);

  Forest& forest_;
  dsl::cell::BlockLayout layout_;
  SquareFormat format_;
  std::shared_ptr<device::Device> device_;
  device::Kernels kernels_;
  TileMap map_;

  device::Buffer squares_;
  /// A copy of those, on a GPU, or empty if they have changed since.
  std::vector<u32> mirror_;
  int present_ = 0;
  /// Of the last pass.
  int depth_;

  std::vector<kernels::TileTask> tasks_;
  device::Buffer device_tasks_;
  device::Buffer gathered_;
  device::Buffer runs_;
  i32 run_count_ = 0;

  /// The slots with a square that has changed since it was counted.
  std::vector<u32> uncounted_;
  std::array<i64, 2> populations_{};
  std::optional<Tree> tree_;
};

}  // namespace biota::host::sparse
