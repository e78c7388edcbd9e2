#include "host/automata/dense_store.hpp"

#include <algorithm>

#include "host/automata/window.hpp"

namespace biota::host::automata {

LiveCells live_cells_of(const kernels::Survey& survey) {
  return {survey.count == 0 ? Box{} : Box{survey.x0, survey.y0, survey.x1, survey.y1}, survey.count, survey.digest};
}

void clip(std::vector<Stroke>& strokes, const Box& box) {
  for (Stroke& stroke : strokes) {
    stroke.x0 = std::max(stroke.x0, box.x0);
    stroke.x1 = std::min(stroke.x1, box.x1);
  }
  std::erase_if(strokes, [&](const Stroke& each) { return each.x0 >= each.x1 || each.y < box.y0 || each.y >= box.y1; });
}

LiveCells DenseStore::live_cells(bool with_digest) {
  return live_cells_of(survey(box(), with_digest ? std::optional(Corner{}) : std::nullopt));
}

std::unique_ptr<Rows> DenseStore::window(const Box& box, bool flipped) {
  return std::make_unique<Window>(*this, meet(box, this->box()), flipped);
}

void DenseStore::paint(std::vector<Stroke> strokes) {
  clip(strokes, box());
  std::ranges::stable_sort(strokes, {}, &Stroke::y);
  const RowFormat format(shape());
  for (auto stroke = strokes.begin(); stroke != strokes.end();) {
    edit_row(stroke->y, [&](std::span<u8> row) {
      for (const i64 y = stroke->y; stroke != strokes.end() && stroke->y == y; ++stroke) {
        for (i64 x = stroke->x0; x < stroke->x1; ++x) format.set(row, stroke->field, x, stroke->value);
      }
    });
  }
  finish_edits();
}

void DenseStore::fill(const Box& box, const RowFiller& filler) {
  if (box.is_empty()) return;
  const RowFormat part(shape_of(box, shape().fields));
  const RowFormat whole(shape());
  std::vector<u8> row(part.bytes());
  for (i64 y = box.y0; y < box.y1; ++y) {
    std::ranges::fill(row, 0);
    filler(y, row);
    if (std::ranges::any_of(row, [](u8 byte) { return byte != 0; }))
      edit_row(y, [&](std::span<u8> target) { whole.copy_columns(target, box.x0, part, row, 0, box.width()); });
  }
  finish_edits();
}

}  // namespace biota::host::automata
