// Times a workload on each back end, and compares their results.
//
// Back ends differ in speed by thousands of times. So each climbs the workload's sizes for as long as it has the time,
// and is timed at the largest that it reaches. Hashes are compared at every size that two have reached.
#pragma once

#include "host/bench/workload.hpp"

namespace biota::host::bench {

struct Contestant {
  /// Such as "cuda 0".
  std::string name;
  device::Backend backend;
};

struct Measurement {
  std::string backend;
  std::string kind;
  /// The hash at each size that it reached.
  std::vector<u64> hashes;
  /// At the last of those.
  double updates_per_second = 0;
  /// Whether every hash is that of the first back end to reach the same size.
  bool agrees = true;
  /// Empty unless it failed.
  std::string error;
};

/// Each contestant takes about `seconds`, apart from compiling. It ends early, with fewer measurements, once `carry_on`
/// gives false.
std::vector<Measurement> measure(const Workload& workload, const std::vector<Contestant>& contestants, double seconds,
                                 const std::function<bool()>& carry_on);

}  // namespace biota::host::bench
