// What a pattern run starts from, as its file and its options ask: the rule, the grid and the cells.
#pragma once

#include "dsl/rules/pattern.hpp"
#include "host/patterns/soup.hpp"

namespace biota::host::patterns {

struct Beginning {
  Universe universe;
  dsl::rules::Pattern pattern;
  std::optional<Soup> soup;
};

/// `--set rule=` and `--set soup=` are the options of those names, so that a sweep can vary them.
model::Request with_settings_as_options(model::Request request);

/// Without a topology of its own, the new rule keeps the old one's.
std::string rule_in_place_of(const std::string& asked, const std::string& own);

bool is_rule_source(const Source& source);

/// Throws an Error, which calls the tree `name`, if it has cells outside the universe's grid.
void require_tree_to_fit(const dsl::rules::Quadtree& tree, const Universe& universe, std::string_view name);

/// The source holds cells or a rule, or has no name. Throws an Error if the cells do not suit the rule or the grid.
Beginning read_beginning(const Source& source, const model::Request& request);

}  // namespace biota::host::patterns
