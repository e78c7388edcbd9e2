// A rectangle of a grid, as rows of its own.
#pragma once

#include "host/automata/rows.hpp"

namespace biota::host::automata {

/// A shape of that size with those fields, and no rim.
Shape shape_of(const Box& box, std::vector<dsl::cell::Field> fields);

class Window final : public Rows {
 public:
  /// The box lies within the grid. If it is `flipped`, the window's first row is the box's top.
  Window(Rows& grid, const Box& box, bool flipped = false)
      : grid_(grid), box_(box), flipped_(flipped), shape_(shape_of(box, grid.shape().fields)) {}

  const Shape& shape() const override { return shape_; }
  void visit_rows(i64 first, i64 end, const RowVisitor& visit) override;

 private:
  Rows& grid_;
  Box box_;
  bool flipped_;
  Shape shape_;
};

}  // namespace biota::host::automata
