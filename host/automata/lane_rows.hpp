// The rows of many small grids on the host, and the same cells as lanes: see kernels/automata/lanes.hpp.
#pragma once

#include "dsl/cell/layout.hpp"
#include "host/automata/rows.hpp"
#include "kernels/automata/lanes.hpp"

namespace biota::host::automata {

class LaneRows {
 public:
  /// Where the lanes lie in a buffer of 64-bit words.
  struct Lanes {
    const dsl::cell::Layout& layout;
    const kernels::LaneParams& grid;
    /// For one plane of one cell.
    i64 words;
  };

  /// Blank rows for that many runs, in place of any earlier ones. The shape must outlive them.
  void reset(const Shape& shape, i64 runs);
  /// Forgets the runs from that one on.
  void keep(i64 runs) { count_ = runs; }
  i64 count() const { return count_; }

  /// All of a run's, from the bottom of the rim.
  std::span<u8> of(i64 run) { return std::span(bytes_).subspan(run * run_bytes(), run_bytes()); }
  std::span<u8> row(i64 run, i64 y) { return of(run).subspan((y + shape_->y.rim) * row_bytes_, row_bytes_); }

  /// Writes the rows into `buffer`, or reads them from it.
  void exchange(const Lanes& lanes, std::span<u64> buffer, bool into_lanes);

 private:
  i64 run_bytes() const { return row_bytes_ * shape_->y.with_rim(); }

  const Shape* shape_ = nullptr;
  i64 row_bytes_ = 0;
  i64 count_ = 0;
  /// In RowFormat.
  std::vector<u8> bytes_;
};

}  // namespace biota::host::automata
