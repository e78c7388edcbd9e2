// An automaton's fields as arrays.
#pragma once

#include "host/automata/engine.hpp"

namespace biota::host::automata {

/// Cells as users see them: those of an automaton, or of one run of a batch.
class FieldGrid {
 public:
  virtual ~FieldGrid() = default;

  virtual const Shape& shape() const = 0;
  /// Where there can be cells.
  virtual Box limits() const = 0;
  /// Whether users count rows from the top, so that their y is -1 less the model's.
  virtual bool is_y_downward() const = 0;
  /// The cells in the order of users' coordinates, and those of the first.
  virtual std::pair<std::unique_ptr<Rows>, Corner> listing() = 0;
  /// What lies outside the limits is left out.
  virtual void paint(std::vector<Stroke> strokes) = 0;
};

/// The grid must outlive them.
std::unique_ptr<model::Fields> fields_of(FieldGrid& grid);

}  // namespace biota::host::automata
