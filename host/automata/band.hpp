// A rank's share of a grid that is split into bands of rows, and how it gets the rows of others.
#pragma once

#include "dsl/cell/shape.hpp"
#include "host/device/backend.hpp"
#include "kernels/automata/geometry.hpp"

namespace biota::host::automata {

/// Rows pass through the host, which any MPI can do. Every rank must make each exchange together.
class Band {
 public:
  /// Of the back end's own rank. Throws an Error if the grid cannot be split so.
  Band(const dsl::cell::Shape& shape, const device::Backend& backend);

  i64 first_row() const { return first_row_of(cluster_->rank()); }
  i64 rows() const { return first_row_of(cluster_->rank() + 1) - first_row(); }
  /// Of the thinnest band, which must be at least as deep as a halo.
  i64 least_rows() const { return axis_.size / cluster_->size(); }
  /// The rows that a rank answers for, as a first and an end. The rim's belong to the first rank and the last.
  std::pair<i64, i64> rows_of(int rank) const;

  /// Gives the neighbours this band's outermost rows, and takes theirs into its margins.
  void swap_halos(device::Device& device, const kernels::Geometry& grid, u8* cells) const;
  /// Copies a run of the whole grid's stored rows, which may wrap once, to `into`.
  void gather_rows(device::Device& device, const kernels::Geometry& grid, const u8* cells, std::pair<i64, i64> wanted,
                   u8* into) const;

 private:
  struct Piece {
    /// In the whole grid, and among those that are wanted.
    i64 row;
    i64 place;
    i64 count;
  };

  i64 first_row_of(int rank) const { return axis_.size * rank / cluster_->size(); }
  std::vector<Piece> pieces_held_by(int rank, std::pair<i64, i64> wanted) const;

  dsl::cell::Axis axis_;
  std::shared_ptr<system::Cluster> cluster_;
};

}  // namespace biota::host::automata
