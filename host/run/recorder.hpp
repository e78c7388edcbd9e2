// Something that writes a file about a run as it goes, or at its end.
#pragma once

#include <limits>

#include "host/model/simulation.hpp"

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

/// A checkpoint at each multiple of `period`, and at the end.
std::unique_ptr<Recorder> checkpoint_recorder(std::filesystem::path path, u64 period);

/// At once: a checkpoint if the name ends in .biota, and otherwise a dump.
void save_or_dump(model::Simulation& simulation, const std::filesystem::path& path);

std::unique_ptr<Recorder> export_recorder(std::filesystem::path path, model::Exporter exporter);

}  // namespace biota::host::run
