// Tiling sizes the pieces of the grid that a kernel works on, by a cost model for each kind of kernel.
//
// Memory is slower than a simple rule, so a tile is advanced several generations while it is in registers or cache.
// This is temporal blocking. Its price is a halo of cells that neighbouring tiles both compute, which the models weigh
// against the memory traffic that is saved.
#pragma once

#include "dsl/cell/plan.hpp"
#include "dsl/cell/schedule.hpp"

namespace biota::dsl::cell {

/// The cells that a CPU array kernel updates at a time: a whole vector of the narrowest field.
int array_block(const Layout& layout);

/// These fill in the plan's tiling, and for planes its layout's phases.
void tile_planes(const Shape& shape, const Pipeline& pipeline, TilingHints hints, Plan& plan);
void tile_words(const Shape& shape, TilingHints hints, Plan& plan);
void tile_arrays(const Shape& shape, TilingHints hints, Plan& plan);

struct Bands {
  i64 strips = 1;
  /// Of a tile, and of the patches that it is cut into for skipping.
  i64 rows = 1;
  i64 patch_rows = 1;

  bool operator==(const Bands&) const = default;
};

/// With several tiles for each worker, one that is slowed or finds its tiles inactive leaves little idle time.
constexpr i64 usual_tiles_per_worker = 8;

/// Enough tiles to share out evenly, but tall enough that the rows each repeats of its neighbours are few.
Bands choose_bands(const Shape& shape, const Plan& plan, u64 parallelism,
                   i64 tiles_per_worker = usual_tiles_per_worker);

}  // namespace biota::dsl::cell
