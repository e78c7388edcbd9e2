// Pattern files as cells to paint on a grid.
#pragma once

#include "dsl/rules/pattern.hpp"
#include "host/automata/automaton.hpp"

namespace biota::host::automata {

/// A macrocell file that could not fit in memory is refused before it is expanded.
dsl::rules::Pattern load_pattern(const dsl::Source& source);

/// A file's y runs downward from 0, and the model's upward from -1, so that both start at the origin.
inline Box upright(const Box& box) { return {box.x0, -box.y1, box.x1, -box.y0}; }

/// The live cells, with the middle of the pattern's frame at `centre`. Throws an Error if the field cannot hold one of
/// the states.
std::vector<Stroke> strokes_of(const dsl::rules::Pattern& pattern, Corner centre, const Shape& shape, int field);

/// `--pattern`, `--pattern-field` and `--pattern-at`.
std::vector<model::OptionSpec> placing_options();
/// Does what those ask. Throws an Error if the pattern does not fit.
void place_requested_pattern(const model::Request& request, Grid& grid);

}  // namespace biota::host::automata
