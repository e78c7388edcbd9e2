// Does the runs of a sweep, in batches where it can and otherwise one by one.
#pragma once

#include "host/sweep/sweep.hpp"

namespace biota::host::sweep {

/// The sweep must outlive it.
std::unique_ptr<Runner> make_sweep_runner(const Sweep& sweep, device::Backend backend);

}  // namespace biota::host::sweep
