// Gives a pattern's first cells to the algorithm that is likely to suit them.
#pragma once

#include "host/patterns/beginning.hpp"
#include "host/patterns/engines.hpp"

namespace biota::host::patterns {

// The cells must suit the engines' universe.
void start_from(Engines& engines, dsl::rules::Pattern pattern, const std::optional<Soup>& soup);
void start_from_rows(Engines& engines, const Box& box, const automata::RowFiller& filler);
void start_from_tree(Engines& engines, const dsl::rules::Quadtree& file);

}  // namespace biota::host::patterns
