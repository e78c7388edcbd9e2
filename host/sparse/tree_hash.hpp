// Hashes of a Tree.
#pragma once

#include "host/io/hasher.hpp"
#include "host/sparse/tree.hpp"

namespace biota::host::sparse {

/// Adds the rows of a box that holds every live cell, upward and in RowFormat. Blank space costs next to nothing.
void add_rows(const Tree& tree, const Box& box, bool has_two_states, io::Hasher& hasher);

/// Its cost goes by the different squares. docs/files.md defines it.
std::array<u64, 2> tree_digest(const Tree& tree);
/// Likewise, but unlike the others it depends on the format of the leaves.
std::array<u64, 2> quick_digest(const Tree& tree);

}  // namespace biota::host::sparse
