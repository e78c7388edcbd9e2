// Cost models that size the tiles for each kind of kernel. They affect speed only, never a result.
#pragma once

#include "dsl/cell/plan.hpp"

namespace biota::dsl::cell {

/// The cells that a CPU array kernel updates at a time: a whole vector of the narrowest field.
int array_block(const Layout& layout);

/// Fills in the plan's tiling and its layout's phases.
void choose_tiling(const Shape& shape, Plan& plan);

struct Bands {
  i64 strips = 1;
  /// Of a tile, and of the patches that it is cut into for skipping.
  i64 rows = 1;
  i64 patch_rows = 1;
};

/// Enough tiles to share out evenly, but tall enough that the rows each repeats of its neighbours are few.
Bands choose_bands(const Shape& shape, const Plan& plan, u64 parallelism);

}  // namespace biota::dsl::cell
