// What holds a critter world and advances it: the reference, or kernels on a device.
#pragma once

#include <functional>

#include "host/critters/world.hpp"
#include "host/model/simulation.hpp"
#include "kernels/critters/render.hpp"

namespace biota::host::critters {

struct Totals {
  i64 population = 0;
  i64 energy = 0;
  i64 food = 0;
  i64 genomes = 0;
};

struct StepReport {
  u64 turns = 0;
  /// Of each child, in order of birth.
  std::vector<u64> parents;
};

using CritterVisitor = std::function<void(const Critter&)>;

class Engine {
 public:
  virtual ~Engine() = default;

  virtual std::string description() const = 0;
  /// The step's first child gets `next_id`.
  virtual StepReport take_step(u64 step, u64 next_id) = 0;
  virtual void wait() {}

  virtual Totals totals() = 0;
  virtual std::vector<model::Statistic> counters() const { return {}; }
  virtual io::Image render(const kernels::Viewport& viewport, k::Colouring colouring) = 0;

  virtual Ground ground() = 0;
  /// The living, in turn order.
  virtual void visit_critters(const CritterVisitor& visit) = 0;
  virtual std::vector<u64> living_ids() = 0;
};

}  // namespace biota::host::critters
