// The reference: an automaton's rule, interpreted one cell at a time.
#pragma once

#include "dsl/hipster/program.hpp"
#include "host/automata/dense_store.hpp"
#include "host/automata/grid.hpp"

namespace biota::host::automata {

/// The number of a generation, and its own key.
struct Generation {
  u64 step = 0;
  kernels::RandomKey key{};
};

/// A language's plainest reading of its rule.
class CellRule {
 public:
  using Mapper = std::function<u32(i32 x, i32 y)>;

  virtual ~CellRule() = default;

  /// `next` starts as a copy of `current`.
  virtual void update(const Grid& current, Grid& next, Generation generation) = 0;
  virtual Mapper mapper(const Grid& current, Generation generation) = 0;
  virtual std::vector<Total> measure(const Grid& /*current*/, u64 /*step*/) { return {}; }
};

DenseEngine make_reference_engine(std::shared_ptr<CellRule> rule, Grid grid, u64 seed);
DenseEngine make_reference_engine(std::shared_ptr<const dsl::hipster::Program> program, Grid grid, u64 seed);

}  // namespace biota::host::automata
