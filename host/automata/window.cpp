#include "host/automata/window.hpp"

namespace biota::host::automata {

Shape shape_of(const Box& box, std::vector<dsl::cell::Field> fields) {
  return {2, {box.width(), false}, {box.height(), false}, std::move(fields)};
}

void Window::visit_rows(i64 first, i64 end, const RowVisitor& visit) {
  const RowFormat whole(grid_.shape());
  const RowFormat part(shape_);
  std::vector<u8> row(part.bytes());
  const auto take = [&](i64 y, std::span<const u8> source) {
    part.copy_columns(row, 0, whole, source, box_.x0, box_.width());
    visit(flipped_ ? box_.y1 - 1 - y : y - box_.y0, row);
  };
  if (!flipped_) return grid_.visit_rows(box_.y0 + first, box_.y0 + end, take);
  for (i64 y = box_.y1 - first; y > box_.y1 - end; --y) grid_.visit_rows(y - 1, y, take);
}

}  // namespace biota::host::automata
