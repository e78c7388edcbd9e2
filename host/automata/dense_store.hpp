// A store that holds every cell of a rectangle, whose corner is the model's origin.
#pragma once

#include "host/automata/engine.hpp"
#include "host/automata/meter.hpp"
#include "kernels/automata/seams.hpp"

namespace biota::host::automata {

using RowEditor = std::function<void(std::span<u8> row)>;

/// It makes a CellStore out of operations on whole rows.
class DenseStore : public CellStore, public Rows {
 public:
  const Shape& shape() const override = 0;
  LiveCells live_cells(bool with_digest) final;
  std::unique_ptr<Rows> window(const Box& box, bool flipped) final;
  /// The values must be ones that it can hold.
  void paint(std::vector<Stroke> strokes) final;
  void fill(const Box& box, const RowFiller& filler) final;

  Box box() const { return {0, 0, shape().x.size, shape().y.size}; }

  /// All outside `within` must be blank. There is a digest if the place of the grid's corner is given.
  virtual kernels::Survey survey(const Box& within, std::optional<Corner> digest_from) = 0;

  /// Kernels are specialised to the values that could arise from the first cells.
  virtual bool can_hold(int /*field*/, Value /*value*/) const { return true; }
  /// The editor may not write to the rim. Follow with `finish_edits`.
  virtual void edit_row(i64 y, const RowEditor& edit) = 0;
  virtual void finish_edits() {}
};

struct DenseEngine {
  CellEngine parts;
  /// The store among the parts.
  DenseStore* store = nullptr;
  std::shared_ptr<Meter> meter;
  /// Moves the cells of `kept`, outside which all is blank and stays so, to a grid of another shape. On a device
  /// `shift.x` must be a multiple of 256. If there is no room it throws an Error, and nothing has changed.
  /// It is empty if the cells are spread over several ranks.
  std::function<void(const Shape& shape, const Box& kept, Corner shift)> resize;
  /// Fills the outermost cells from across the seams of the surface within them, or blanks them. It is empty for the
  /// reference, and over several ranks.
  std::function<void(const kernels::Seams& seams, bool clears)> fill_border;
};

LiveCells live_cells_of(const kernels::Survey& survey);

/// Cuts the strokes down to what lies within the box.
void clip(std::vector<Stroke>& strokes, const Box& box);

}  // namespace biota::host::automata
