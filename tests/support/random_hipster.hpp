// Seeded random Hipster programs that are always valid.
#pragma once

#include "tests/support/hipster.hpp"

namespace biota::tests {

/// Two seeds in three give a rule on small states, which usually compiles to bit planes. The rest use everything.
Hipster random_hipster(u32 seed);

}  // namespace biota::tests
