// What every cellular automaton is as a Simulation, whatever language described it and however its cells are stored.
#pragma once

#include "base/diagnostics.hpp"
#include "host/automata/cell_measures.hpp"
#include "host/automata/legend.hpp"
#include "host/automata/stability.hpp"

namespace biota::host::automata {

class Automaton;

/// Is given an automaton's own inspector, and adds to what it can do.
using InspectorWrapper =
    std::function<std::unique_ptr<model::Inspector>(Automaton&, std::unique_ptr<model::Inspector>)>;

/// Where an automaton came from.
struct Origin {
  std::string kind;
  u64 seed = 0;
  u64 step = 0;
  /// What a user may choose afresh. A constant is a field's name, type and value, or text as its one label.
  std::vector<dsl::cell::Field> constants;
  /// None for a checkpoint. The second is the one that ran.
  std::vector<std::string> initialisers;
  std::size_t initialiser = 0;
  /// For what happens as it runs.
  WarningSink warn;
  /// It may be null.
  InspectorWrapper wrap_inspector;
  std::function<Legend()> legend;
};

/// A language derives from it to say what the statistics, hash, pictures and files of its cells are.
class Automaton : public model::Simulation, public FieldGrid {
 public:
  Automaton(Origin origin, CellEngine engine);

  std::string_view kind() const override { return origin_.kind; }
  std::string description() const override;
  u64 seed() const override { return origin_.seed; }
  u64 step() const override { return step_; }
  u64 updates() const override { return updates_; }
  u64 stride() const override { return engine_.stepper->stride(); }

  std::optional<u64> own_step_count() const override;
  bool has_reached_goal() const override { return stability_ && stability_->is_stable(); }
  bool has_goal() const override { return stability_.has_value(); }
  std::string unsaved_state() const override { return stability_ ? stability_->memory() : ""; }
  void restore_unsaved_state(const std::string& state) override {
    if (stability_) stability_->recall(state);
  }
  std::string findings() override { return stability_ ? stability_->verdict() : ""; }
  std::vector<model::Statistic> counters() const override { return engine_.stepper->counters(); }

  tuning::Tunable* tunable() override { return engine_.stepper->tunable(); }
  std::unique_ptr<model::Fields> fields() override { return fields_of(*this); }
  std::vector<model::Statistic> statistics() final;

  const Origin& origin() const { return origin_; }
  const Shape& shape() const final { return engine_.store->shape(); }
  /// The value of each field, or nothing outside the limits.
  std::vector<Value> cell(i64 x, i64 y);
  /// As much of the box as is stored, which is all of any box that holds only live cells.
  std::unique_ptr<Rows> window(const Box& box, bool flipped) { return store().window(box, flipped); }
  Box live_bounds() { return store().live_cells(false).bounds; }
  void paint(std::vector<Stroke> strokes) final;
  /// From now on its statistics include those, if there are any.
  void add_measures(std::optional<CellMeasures> measures) { measures_ = std::move(measures); }
  /// From now on it stops at the first generation that it has had before, in the same place or moved along the
  /// directions in which it has no edge. The automaton must be autonomous.
  void stop_when_stable(Stability::Freedom freedom = {});

  /// From now on a line keeps this many generations, for `draw` to show with the newest lowest.
  void keep_past(i64 lines);
  bool draw(const kernels::Viewport& viewport, const model::Surface& surface);

  /// What watchers are shown, and the colour of all beyond the cells that are stored.
  virtual model::Canvas live_canvas() const { return canvas(); }
  virtual u32 colour_beyond() const;

 protected:
  CellStore& store() const { return *engine_.store; }
  Renderer& renderer() const { return *engine_.renderer; }
  const Stepper& stepper() const { return *engine_.stepper; }
  /// Whether it must be shown the cells between the steps of an `advance`.
  bool looks_on_the_way() const { return stability_ || measures_; }
  /// It must have the same cells. Not while the tuner is taking steps.
  void replace_engine(CellEngine engine) { engine_ = std::move(engine); }
  /// As Stepper::advance.
  u64 take_some_generations(u64 most);
  void set_step(u64 step) { step_ = step; }
  /// Once the cells have been put back as they were at that step.
  void return_to(u64 step);
  void count_updates(u64 updates) { updates_ += updates; }

 private:
  /// Comes before the strokes are painted. It throws if they are wrong, and gives a new engine if they need one.
  virtual std::optional<CellEngine> prepare_for(std::vector<Stroke>& strokes) = 0;

  virtual std::vector<model::Statistic> own_statistics() = 0;

  std::vector<model::Statistic> own_outcome() const override;
  std::unique_ptr<model::Inspector> new_inspector() override;
  void take_steps(u64 steps) override;
  void take_generations(u64 steps);
  void warn_of_non_finite();
  LiveView& live_view() const;

  Origin origin_;
  CellEngine engine_;
  std::optional<Stability> stability_;
  std::optional<CellMeasures> measures_;
  u64 step_;
  u64 updates_ = 0;
  i64 past_lines_ = 0;
  bool has_warned_ = false;
};

}  // namespace biota::host::automata
