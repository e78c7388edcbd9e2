// The reference: an automaton's rule, interpreted one cell at a time.
#pragma once

#include "dsl/hipster/program.hpp"
#include "host/automata/dense_store.hpp"
#include "host/automata/grid.hpp"

namespace biota::host::automata {

/// A language's plainest reading of its rule. Each key is the generation's own.
class CellRule {
 public:
  using Mapper = std::function<u32(i32 x, i32 y)>;

  virtual ~CellRule() = default;

  /// `next` starts as a copy of `current`.
  virtual void update(const Grid& current, Grid& next, kernels::RandomKey key) = 0;
  virtual Mapper mapper(const Grid& current, kernels::RandomKey key) = 0;
};

/// The total of the sums of segments, as kernels/ordered_sum.hpp defines it.
f64 sum_in_order(std::vector<f64> sums);

DenseEngine make_reference_engine(std::shared_ptr<CellRule> rule, Grid grid, u64 seed);
DenseEngine make_reference_engine(std::shared_ptr<const dsl::hipster::Program> program, Grid grid, u64 seed);

}  // namespace biota::host::automata
