// What sweeps, batches and searches take alike.
#pragma once

#include "host/sweep/backend_chooser.hpp"
#include "host/sweep/sweep.hpp"
#include "python/bindings.hpp"

namespace biota::python {

using Columns = std::vector<std::pair<std::string, std::vector<std::string>>>;

/// The model, and how each setting of it is run.
struct Runs {
  host::sweep::SweepPlan plan;
  host::sweep::Machines machines;

  host::sweep::SweepPlan with(const Columns& parameters) const {
    host::sweep::SweepPlan whole = plan;
    for (const auto& [name, values] : parameters) whole.parameters.push_back({name, values});
    return whole;
  }
};

/// Is told how much is done, of how much.
using Progress = std::function<void(u64, u64)>;

/// For code that runs without the GIL, as `is_uninterrupted` is. What `progress` raises is an interruption too.
inline bool carries_on(const Progress& progress, u64 done, u64 total) {
  const py::gil_scoped_acquire gil;
  try {
    if (progress && PyErr_Occurred() == nullptr) progress(done, total);
  } catch (py::error_already_set& raised) {
    raised.restore();
  }
  return is_uninterrupted();
}

}  // namespace biota::python
