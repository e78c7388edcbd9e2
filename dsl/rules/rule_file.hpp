// Golly's .rule files, and the .table and .tree files that came before them, which are one section without a heading.
#pragma once

#include "base/diagnostics.hpp"
#include "dsl/rules/rule.hpp"

namespace biota::dsl::rules {

bool looks_like_rule_file(const Source& source);

/// What its @RULE line calls it, or else its file's name.
std::string rule_name_in(const Source& source);

/// As a .rule file of that name, whichever of the three it is.
std::string as_rule_file(const Source& source, std::string_view name);

/// Nothing if it has neither @TABLE nor @TREE, as one that only gives colours has not. Throws a SourceError.
std::optional<Rule> read_rule_file(const Source& source, const WarningSink& warn = {});

}  // namespace biota::dsl::rules
