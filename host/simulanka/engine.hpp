// Holds a generation of worlds and makes the next. The reference and the compiled engine give the same worlds.
#pragma once

#include <memory>

#include "host/simulanka/world.hpp"
#include "host/tuning/tunable.hpp"

namespace biota::host::simulanka {

struct Tally {
  i64 total_fitness = 0;
  i32 best_fitness = 0;
  u64 updates = 0;
  /// What was printed, world by world.
  std::string output;
};

class EvolutionEngine {
 public:
  virtual ~EvolutionEngine() = default;

  virtual std::string description() const = 0;
  virtual tuning::Tunable* tunable() { return nullptr; }

  /// Generation 0 founds the worlds. Generation 1 founds them again and runs them. Throws a Fault.
  virtual Tally run(u64 seed, u64 generation) = 0;
  /// Takes the worlds of a generation, best first, in place of running it.
  virtual void restore(std::vector<World> worlds) = 0;

  /// From 0, the best.
  virtual World world(u32 rank) = 0;
  /// Only after `run`.
  virtual Origin origin_of_best() = 0;
};

/// What a thread is given, in the blocks where it makes no difference to the result.
enum class Threading { automatic, world, individual };

// The program must outlive the engine.
std::unique_ptr<EvolutionEngine> make_reference_engine(const Program& program);
/// It starts with room for worlds like `sample`.
std::unique_ptr<EvolutionEngine> make_compiled_engine(const Program& program, std::shared_ptr<device::Device> device,
                                                      Threading threading, const World& sample);

/// What `automatic` comes to.
Threading usual_threading(const Program& program, const Target& target, u64 parallelism);
/// Whether a thread can have an individual in the blocks where most of the time goes.
bool works_by_individual(const Program& program);

std::string kernel_source(const Program& program, const Target& target, u64 parallelism, Threading threading);

}  // namespace biota::host::simulanka
