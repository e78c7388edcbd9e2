// Sparse tiles or HashLife as the engine of an automaton.
#pragma once

#include "host/patterns/universe.hpp"
#include "host/sparse/engine.hpp"

namespace biota::host::patterns {

class SparseStore final : public automata::CellStore,
                          public automata::Stepper,
                          public automata::Renderer,
                          public automata::LiveView {
 public:
  SparseStore(Universe universe, std::shared_ptr<sparse::Engine> engine);

  sparse::Engine& engine() const { return *engine_; }
  /// About how long `advance` may take.
  void allow_seconds(double seconds) { seconds_ = seconds; }

  /// Its size means nothing.
  const automata::Shape& shape() const override { return shape_; }
  /// Of the near part of the tree, but for the digest.
  automata::LiveCells live_cells(bool with_digest) override;
  std::unique_ptr<automata::Rows> window(const Box& box, bool flipped) override;
  void add_figure(const Box& bounds, io::Hasher& hasher) override;
  void paint(std::vector<automata::Stroke> strokes) override;
  void fill(const Box& box, const automata::RowFiller& filler) override;

  std::string description() const override { return engine_->description(); }
  u64 stride() const override { return 1; }
  u64 advance(u64 step, u64 most) override;
  std::optional<u64> take_updates() override { return engine_->take_updates(); }
  std::vector<model::Statistic> counters() override { return engine_->counters(); }

  io::Image render(const kernels::Viewport& viewport, const kernels::Backdrop& backdrop, u64 step) override;
  bool draw(const kernels::Viewport& viewport, u32 beyond, u64 step, const model::Surface& surface) override;
  void remember_line(u64 /*step*/, i64 /*most*/) override {}

 private:
  Universe universe_;
  std::shared_ptr<sparse::Engine> engine_;
  automata::Shape shape_;
  std::vector<u32> palette_;
  double seconds_ = 1;
};

/// A picture in which every live cell shows, however far out it is zoomed. `beyond` is for what is outside the grid.
io::Image overview_of(const sparse::Tree& tree, const Universe& universe, const kernels::Viewport& viewport,
                      std::span<const u32> palette, u32 beyond);

}  // namespace biota::host::patterns
