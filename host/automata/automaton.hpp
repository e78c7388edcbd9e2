// A cellular automaton as a Simulation, whatever language described it and whichever engine runs it.
#pragma once

#include "host/automata/engine.hpp"
#include "host/automata/grid.hpp"
#include "host/automata/stability.hpp"
#include "host/automata/window.hpp"

namespace biota::host::automata {

/// Where an automaton came from.
struct Origin {
  std::string kind;
  u64 seed = 0;
  u64 step = 0;
  /// Writes the program to a checkpoint.
  std::function<void(io::CheckpointWriter&)> save_program;
  /// Gives an engine that starts from other cells.
  std::function<std::unique_ptr<CellEngine>(Grid)> make_engine;
  /// What a user may choose afresh. A constant is a field's name, type and value, or text as its one label.
  std::vector<dsl::cell::Field> constants;
  /// None for a checkpoint. The second is the one that ran.
  std::vector<std::string> initialisers;
  std::size_t initialiser = 0;
};

/// A new value for a run of cells in one row, in the model's coordinates.
struct Stroke {
  i64 y = 0;
  i64 x0 = 0;
  i64 x1 = 0;
  int field = 0;
  Value value;
};

u64 hash_of(Rows& rows);
/// The statistics, of fields that are not floats.
std::vector<model::Statistic> sums_of(Rows& rows);

/// Its checkpoints hold the program, the seed, the step and the cells, in that order.
class Automaton : public model::Simulation {
 public:
  Automaton(Origin origin, std::unique_ptr<CellEngine> engine);
  ~Automaton() override;

  std::string_view kind() const override { return origin_.kind; }
  std::string description() const override;
  u64 seed() const override { return origin_.seed; }
  u64 step() const override { return step_; }
  u64 updates() const override { return updates_; }
  u64 stride() const override { return engine_->stride(); }

  std::optional<u64> own_step_count() const override;
  bool has_reached_goal() const override { return stability_ && stability_->is_stable(); }
  std::vector<model::Statistic> outcome() const override;
  std::string unsaved_state() const override { return stability_ ? stability_->memory() : ""; }
  void restore_unsaved_state(const std::string& state) override {
    if (stability_) stability_->recall(state);
  }
  std::string findings() override { return stability_ ? stability_->verdict() : ""; }
  std::vector<model::Statistic> counters() const override { return engine_->counters(); }

  void advance(u64 steps) override;

  std::vector<model::Statistic> statistics() override;
  u64 hash() override { return hash_of(*engine_); }
  model::Canvas canvas() const override;
  io::Image render(const kernels::Viewport& viewport) override { return engine_->render(viewport, step_); }
  model::Exporter exporter(std::string_view option, const std::filesystem::path& path) override;
  model::SpaceTime space_time(const std::filesystem::path& path, u64 rows) override;
  std::unique_ptr<model::Fields> fields() override;
  void save(io::CheckpointWriter& checkpoint) override;

  const Origin& origin() const { return origin_; }
  const Shape& shape() const { return engine_->shape(); }
  /// Where there can be cells, in the model's coordinates.
  virtual Box limits() const { return {0, 0, shape().x.size, shape().y.size}; }
  /// Whether users count rows from the top, so that their y is -1 less the model's.
  virtual bool is_y_downward() const { return false; }
  /// The cells in the order of users' coordinates, and those of the first.
  virtual std::pair<Window, Corner> listing() { return {Window(*engine_, limits()), {}}; }
  /// The value of each field, or nothing outside the grid.
  std::vector<Value> cell(i64 x, i64 y);
  /// What lies outside the grid is left out.
  virtual void paint(std::vector<Stroke> strokes);
  /// From now on it stops at the first generation that it has had before, in the same place or moved along the
  /// directions in which it has no edge. The rule must not use noise.
  void stop_when_stable(Stability::Freedom freedom = {});

  /// From now on a line keeps this many generations, for `draw` to show with the newest lowest.
  void keep_past(i64 lines);
  bool draw(const kernels::Viewport& viewport, const model::Surface& surface);

  /// What watchers are shown, and the colour of all beyond the grid.
  virtual model::Canvas live_canvas() const { return canvas(); }
  virtual u32 colour_beyond() const;

 protected:
  virtual void take_steps(u64 steps);
  /// A part of the grid outside which all is blank.
  virtual Box surveyed_box() const { return limits(); }

  std::unique_ptr<CellEngine> engine_;
  /// Where the grid's corner is in the model.
  Corner corner_;

 private:
  std::unique_ptr<model::Inspector> new_inspector() override;
  void visit_every_row(const RowVisitor& visit);
  void observe_stability();

  Origin origin_;
  std::optional<Stability> stability_;
  u64 step_;
  u64 updates_ = 0;
  i64 past_lines_ = 0;
};

Grid read_cells(io::CheckpointReader& checkpoint, const Shape& shape);
/// Into a grid that may hold only a band.
Grid read_cells(io::CheckpointReader& checkpoint, Grid grid);

}  // namespace biota::host::automata
