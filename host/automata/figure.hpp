// A copy of an automaton's cells at one step, and what can be said of their arrangement.
//
// A cell's *mass* is how far it is from the defaults: 1 for each boolean or int that differs, and for a float the size
// of the difference.
#pragma once

#include <array>

#include "host/automata/rows.hpp"

namespace biota::host::automata {

/// Whether the listed cells join up along x, and along y.
using Wrapping = std::array<bool, 2>;

/// All NaN if there is no mass.
struct Centre {
  std::array<f64, 2> place{};
  /// The root of the mean square distance of the mass from it.
  f64 spread = 0;
};

class Figure {
 public:
  /// The rows have no rim, and the first cell is at `corner`. Throws an Error if there is no room for them.
  Figure(Rows& rows, Corner corner, Wrapping wrapping);

  const Shape& shape() const { return shape_; }
  Wrapping wrapping() const { return wrapping_; }
  /// Of one field, in RowFormat. Rows count from the first that is held.
  std::span<const u8> row(int field, i64 y) const { return format_.field_in(row(y), field); }

  /// Among the cells of the box that holds both.
  f64 share_changed_since(const Figure& before) const;
  /// The mean, over the cells, of how far each differs from the next one along x and the next one along y.
  f64 edges() const;
  Centre centre() const;
  /// The shortest, on a torus.
  std::array<f64, 2> way_from(const Centre& from, const Centre& to) const;

 private:
  std::span<const u8> row(i64 y) const { return std::span(rows_).subspan(y * format_.bytes(), format_.bytes()); }
  /// Row y of a box that holds its own, with zeros beyond that. It may be put together in `room`.
  std::span<const u8> row_within(const Box& box, const RowFormat& format, i64 y, std::vector<u8>& room) const;

  Shape shape_;
  RowFormat format_;
  Box box_;
  Wrapping wrapping_;
  std::vector<u8> rows_;
};

}  // namespace biota::host::automata
