// Macrocell files: a quadtree in which equal squares are written once.
#pragma once

#include "dsl/rules/pattern.hpp"

namespace biota::dsl::rules {

/// Its cells are left in its `tree`.
Pattern read_macrocell(TextLines& lines);

/// Turns the pattern's tree into runs. `name` is for messages.
void expand_tree(Pattern& pattern, std::string_view name, const SizeCheck& check_size);

/// Gives the file's text, a piece at a time.
void write_macrocell(const Quadtree& tree, std::string_view rule, const BigInt& generation,
                     const std::function<void(std::string_view)>& put);

}  // namespace biota::dsl::rules
