// A rectangle of cells on its way from one place to another: copied as text, turned, and pasted.
#pragma once

#include "host/automata/automaton.hpp"

namespace biota::host::automata {

/// A mirror from left to right, and then that many quarter turns clockwise.
struct Orientation {
  int turns = 0;
  bool is_mirrored = false;
};

/// Cells in their default state are left out, so what lies under them stays.
struct Clip {
  i64 width = 0;
  i64 height = 0;
  /// From its bottom left corner.
  std::vector<Stroke> strokes;

  /// From a pattern such as RLE, a matrix, or a JSON dump. Throws an Error if the fields cannot hold it.
  static Clip read(const std::string& text, const Shape& shape);
  /// The cells of a box within the automaton's limits.
  static Clip of(Automaton& automaton, const Box& box);

  /// Throws an Error if it has too many cells to turn.
  Clip oriented(Orientation orientation) const;
  Box box_around(Corner centre) const {
    return Box{0, 0, width, height}.moved(centre.x - width / 2, centre.y - height / 2);
  }
  /// Throws a Refusal if a cell would lie outside the limits.
  std::vector<Stroke> strokes_at(Corner centre, const Box& limits) const;
};

/// RLE, which other programs take, if that can hold the cells; otherwise a JSON dump. Throws an Error for a large box.
std::string text_of_cells(Automaton& automaton, const Box& box);

/// Gives each cell of the box its defaults.
void erase_cells(Automaton& automaton, const Box& box);

/// A picture of at most 256 pixels to a side.
struct ClipPreview {
  i64 width = 0;
  i64 height = 0;
  /// As 0xRRGGBB from the top left, or -1 where there is no cell.
  std::vector<i32> pixels;
};

ClipPreview preview_of(const Clip& clip, const Shape& shape, const Legend& legend);

}  // namespace biota::host::automata
