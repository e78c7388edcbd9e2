// The states that a line of cells has had, as the rows of a grid: its space-time diagram.
#pragma once

#include "host/automata/window.hpp"
#include "host/system/memory.hpp"

namespace biota::host::automata {

class StackedRows final : public Rows {
 public:
  /// It starts with no rows. Throws an Error if `most_rows` would not fit in memory.
  StackedRows(const Shape& line, u64 most_rows)
      : shape_(shape_of({0, 0, line.x.size, 1}, line.fields)), row_bytes_(RowFormat(shape_).bytes()) {
    system::require_memory(static_cast<f64>(most_rows) * static_cast<f64>(row_bytes_),
                           fmt::format("a space-time array of {} x {} cells", line.x.size, most_rows));
    bytes_.reserve(most_rows * row_bytes_);
    shape_.y.size = 0;
  }

  void add(Rows& line) {
    Window(line, {0, 0, shape_.x.size, 1}).visit_rows(0, 1, [&](i64 /*y*/, std::span<const u8> row) {
      bytes_.insert(bytes_.end(), row.begin(), row.end());
    });
    ++shape_.y.size;
  }

  const Shape& shape() const override { return shape_; }
  void visit_rows(i64 first, i64 end, const RowVisitor& visit) override {
    for (i64 y = first; y < end; ++y) visit(y, std::span(bytes_).subspan(y * row_bytes_, row_bytes_));
  }

 private:
  Shape shape_;
  i64 row_bytes_;
  std::vector<u8> bytes_;
};

}  // namespace biota::host::automata
