// HashLife's leaves for the reference: the rule's definition, applied one cell at a time.
#pragma once

#include "dsl/rules/rule.hpp"
#include "host/sparse/square_format.hpp"

namespace biota::host::patterns {

/// The phases take the generations in turn.
void interpret_leaves(std::span<const dsl::rules::Rule> phases, sparse::SquareFormat format,
                      const kernels::LeafParams& params);

}  // namespace biota::host::patterns
