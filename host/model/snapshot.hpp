// A simulation's state at one moment, in whatever form is quickest to take and to put back. Unlike a checkpoint, it
// means nothing outside the process.
#pragma once

#include <functional>
#include <memory>
#include <span>

#include "host/system/memory.hpp"

namespace biota::host::model {

class Simulation;

/// Gives room for the bulk of a snapshot. It may throw an Error instead.
using Allocator = std::function<system::Pages(u64 bytes)>;

struct Snapshot {
  /// Whoever keeps the snapshot may move these bytes elsewhere.
  system::Pages bulk;
  /// About how many more `restore` holds.
  u64 other_bytes = 0;
  /// Is given the bulk, and any simulation. It changes that one if it can, and otherwise replaces it.
  std::function<void(const u8* bulk, std::unique_ptr<Simulation>& simulation)> restore;
};

}  // namespace biota::host::model
