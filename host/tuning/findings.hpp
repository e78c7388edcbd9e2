// What tuning has found, kept on disk for later runs of the same kernel, at about the same size, on the same devices.
#pragma once

#include <set>

#include "host/tuning/tunable.hpp"

namespace biota::host::tuning {

struct Findings {
  /// The winner so far. `choices` are for the back end's spare GPU if this is set, and otherwise for its own device.
  bool on_spare_gpu = false;
  Settings choices;
  /// The description of the spare GPU, once it has been tried.
  std::string gpu_tried;
  /// The choices that have had their trial, so that a later run goes on with the rest.
  std::set<std::string> tried;
};

/// Sizes within a factor of four share one.
int size_class(u64 size);

/// Nothing if the back end does not tune, as when a model is split over ranks.
std::optional<Findings> recall(const device::Backend& backend, const Job& job);
void remember(const device::Backend& backend, const Job& job, const Findings& findings);

/// Nothing if it is on a GPU that is no longer there.
std::optional<Placement> winner_in(const Findings& findings, const device::Backend& backend);

/// Where a job starts: as an earlier run found best, or else on the back end's own device. It starts on a spare GPU
/// only if the host lacks the memory, or if it fills one and there will be no tuning. Every rank must make the call.
Placement first_placement(const device::Backend& backend, const Job& job);

}  // namespace biota::host::tuning
