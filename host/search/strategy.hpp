// How a search chooses what to try next.
//
// A strategy sees nothing but its seed, the budget and the scores, and uses the project's own random numbers and
// mathematics. So its choices are the same on every machine, and a journal of scores is enough to make them again.
#pragma once

#include "host/search/archive.hpp"
#include "kernels/random_sequence.hpp"

namespace biota::host::search {

class Strategy {
 public:
  virtual ~Strategy() = default;

  /// The settings of the next round.
  virtual std::vector<Genes> propose() = 0;
  /// All of those, in the same order, once the archive has been offered them.
  virtual void learn(std::span<const Trial> /*trials*/) {}
};

class Dice {
 public:
  explicit Dice(u64 seed) : sequence_(stream_key(seed, kernels::Stream::search)) {}

  /// From 0 up to but not 1.
  f64 unit() { return unit_float(sequence_.next()); }
  std::size_t below(std::size_t bound) { return scale_bits(sequence_.next(), bound); }
  /// With mean 0 and variance 1.
  f64 normal();

 private:
  kernels::RandomSequence sequence_;
};

/// CMA-ES with restarts, for numbers.
std::unique_ptr<Strategy> make_evolution_strategy(const Space& space, u64 seed, u64 budget);
/// It crosses and mutates what the archive keeps: MAP-Elites if that is a map, and otherwise a genetic algorithm. The
/// space and the archive must outlive it.
std::unique_ptr<Strategy> make_breeder(const Space& space, const Archive& archive, u64 seed, u64 budget);

}  // namespace biota::host::search
