// One rank's share of a grid that is split into bands of rows.
#pragma once

#include "host/automata/engine.hpp"
#include "kernels/automata/render.hpp"

namespace biota::host::automata {

struct Band {
  i64 first_row = 0;
  i64 rows = 0;
  /// Of the thinnest band, which must be at least as deep as a halo.
  i64 least_rows = 0;
  /// Gives the neighbours this band's outermost rows, and takes theirs into its margins.
  std::function<void(device::Device&, const kernels::Geometry&, u8* cells)> swap_halos;
};

/// Its shape and rows are the band's own.
class BandEngine : public CellEngine {
 public:
  /// A float field's sum for each segment of each row: see kernels/ordered_sum.hpp.
  virtual std::vector<f64> segment_sums(int field) = 0;
  /// For each pixel, the samples that fall in this band.
  virtual std::vector<kernels::Samples> sample(const kernels::Viewport& viewport, const kernels::Backdrop& backdrop,
                                               u64 step) = 0;
  /// Bands can swap halos only if this is the same for all.
  virtual std::string storage() const = 0;
};

}  // namespace biota::host::automata
