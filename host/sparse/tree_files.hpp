// A Tree to and from the form of a macrocell file, which is the same whatever the format of the leaves.
#pragma once

#include "dsl/rules/quadtree.hpp"
#include "host/sparse/tree.hpp"

namespace biota::host::sparse {

/// The forest's leaves must be able to hold the file's states.
Tree tree_of(Forest& forest, const dsl::rules::Quadtree& file);

dsl::rules::Quadtree quadtree_of(const Tree& tree, bool has_two_states);

}  // namespace biota::host::sparse
