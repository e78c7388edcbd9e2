// The strategy of arrays, which can run any rule: the graph is written out as plain code for one cell, and the C++
// compiler vectorises the loop over a row.
#pragma once

#include "dsl/cell/plan.hpp"

namespace biota::dsl::cell {

class ArrayStrategy : public Strategy {
 public:
  std::string description(const Plan& plan) const override;
  void tile(const Shape& shape, TilingHints hints, Plan& plan) const override;
  Skeleton skeleton(const Target& target) const override;
  void emit_rule(CodeWriter& out, const Shape& shape, const Plan& plan, std::size_t substep) const override;
  kernels::Numbers numbers(const Plan& plan) const override;
};

}  // namespace biota::dsl::cell
