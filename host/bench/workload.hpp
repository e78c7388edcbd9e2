// The models that `biota bench` runs. They are examples, which examples/bench.json lists with their sizes.
#pragma once

#include "host/model/language.hpp"

namespace biota::host::bench {

struct Workload {
  struct Size {
    /// Of `unit`.
    u64 count = 0;
    model::Request request;
  };

  std::filesystem::path file;
  std::string unit;
  /// After which hashes are compared.
  u64 steps = 1;
  /// The smallest first.
  std::vector<Size> sizes;
};

/// Throws an Error if the list is missing or damaged.
std::vector<Workload> read_workloads(const std::filesystem::path& examples);

}  // namespace biota::host::bench
