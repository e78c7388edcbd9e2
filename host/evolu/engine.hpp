// Holds a population of genomes and makes the next. The reference and the compiled engine give the same genomes.
#pragma once

#include "host/evolu/evaluator.hpp"

namespace biota::host::evolu {

using dsl::evolu::Task;

struct Standing {
  i64 total = 0;
  i64 best = 0;
  /// Of the islands' leaders with that score, the one with the lowest index.
  u32 best_index = 0;
};

class GenomeEngine {
 public:
  virtual ~GenomeEngine() = default;

  virtual void found(kernels::RandomKey key) = 0;
  /// From the population as it was last ranked.
  virtual void breed(kernels::RandomKey key) = 0;
  /// Scores the population.
  virtual Standing rank() = 0;

  virtual std::vector<Genome> genomes(u64 first, u64 count) = 0;
  virtual std::vector<i64> scores(u64 first, u64 count) = 0;
  virtual void put(u64 first, std::span<const Genome> genomes) = 0;
};

std::unique_ptr<GenomeEngine> make_reference_engine(const Task& task);
std::unique_ptr<GenomeEngine> make_compiled_engine(const Task& task, std::shared_ptr<device::Device> device);

/// Of a population on a device.
double population_bytes(const k::Breeding& breeding);

std::string breeding_source(const Target& target);

}  // namespace biota::host::evolu
