// The entropy of the small blocks of cells in a Figure.
#pragma once

#include "host/automata/figure.hpp"

namespace biota::host::automata {

/// In bits a cell, of the blocks of 2 x 2 cells, or of four in a line.
f64 block_entropy(const Figure& figure);

}  // namespace biota::host::automata
