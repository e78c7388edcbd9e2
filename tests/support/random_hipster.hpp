// Seeded random Hipster programs that are always valid.
#pragma once

#include "tests/support/hipster.hpp"

namespace biota::tests {

/// Two seeds in three give a rule on small states, which usually compiles to bit planes. The rest use everything.
Hipster random_hipster(u32 seed);

/// Likewise, with `chance`, coordinates, conditionals, measures, nests in its initialiser, and for even seeds `swap`.
Hipster random_stochastic_hipster(u32 seed);

/// With kernels, on a small grid. One seed in four is also stochastic.
Hipster random_kernel_hipster(u32 seed);
/// Some of its literals become the constants `whole`, `share` and `flag`, or others that follow from those.
Hipster with_constants_to_vary(Hipster program);

}  // namespace biota::tests
