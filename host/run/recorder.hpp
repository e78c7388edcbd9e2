// Something that writes a file about a run as it goes, or at its end.
#pragma once

#include <limits>

#include "host/model/simulation.hpp"
#include "host/run/series_name.hpp"

namespace biota::host::run {

constexpr u64 never = std::numeric_limits<u64>::max();

/// The first multiple of `period` after `step`. A period of 0 never comes round.
inline u64 next_multiple(u64 step, u64 period) { return period == 0 ? never : (step / period + 1) * period; }

class Recorder {
 public:
  virtual ~Recorder() = default;

  /// The first step after `step` that it wants to see.
  virtual u64 next_after(u64 /*step*/) const { return never; }
  /// Called before the first step, and at each step that it asked for.
  virtual void observe(model::Simulation& /*simulation*/) {}
  /// Called once, wherever the run has stopped.
  virtual void finish(model::Simulation& simulation) = 0;
};

/// Looks at the first step, at each multiple of a period, and at the last step.
class PeriodicRecorder : public Recorder {
 public:
  explicit PeriodicRecorder(u64 period) : period_(period) {}

  u64 next_after(u64 step) const final { return next_multiple(step, period_); }
  void observe(model::Simulation& simulation) final {
    last_step_ = simulation.step();
    look(simulation);
  }
  void finish(model::Simulation& simulation) override {
    if (last_step_ != simulation.step()) observe(simulation);
  }

 private:
  virtual void look(model::Simulation& simulation) = 0;

  u64 period_;
  u64 last_step_ = never;
};

/// A checkpoint at each multiple of `period`, and at the end.
std::unique_ptr<Recorder> checkpoint_recorder(std::filesystem::path path, u64 period);

/// At once: a checkpoint if the name ends in .biota, and otherwise a dump.
void save_or_dump(model::Simulation& simulation, const std::filesystem::path& path);

std::unique_ptr<Recorder> export_recorder(std::filesystem::path path, model::Exporter exporter);
/// A file for each look.
std::unique_ptr<Recorder> series_recorder(SeriesName name, model::Exporter exporter, u64 period);
/// One file with a row for each look, of a run of at most `steps`. Throws an Error unless the model is a line of cells.
std::unique_ptr<Recorder> space_time_recorder(model::Simulation& simulation, const std::filesystem::path& path,
                                              u64 steps, u64 period);

}  // namespace biota::host::run
