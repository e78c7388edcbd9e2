// These passes take the neighbourhood sums out of a graph, since the passes after them know only single cells.
#pragma once

#include "dsl/cell/builder.hpp"

namespace biota::dsl::cell {

/// Gives what is to take the place of a sum, or nothing to have it written out.
using SumMaker = std::function<std::optional<NodeId>(Builder& builder, const NeighbourhoodSum& sum)>;

/// A sum that is written out, a cell at a time, makes the graph grow by its area.
Graph replace_sums(const Graph& graph, const Shape& shape, const SumMaker& make);
/// Writes them all out.
Graph expand_sums(const Graph& graph, const Shape& shape);

/// A convolution in doubles gives a sum of ints exactly only if they are small enough. This builds a sum from such
/// parts, each with some bits of the summand and of the weights. `make` is called for each, and must give a node.
NodeId in_exact_parts(Builder& builder, const NeighbourhoodSum& sum, i64 largest_summand, const SumMaker& make);

}  // namespace biota::dsl::cell
