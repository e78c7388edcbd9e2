// Seeded random rules of every family, on every kind of grid.
#pragma once

#include <string>

#include "kernels/platform.hpp"

namespace biota::tests {

/// Successive seeds take the families in turn. A rule that needs a file writes it in the working folder.
std::string random_rule(u32 seed);

}  // namespace biota::tests
