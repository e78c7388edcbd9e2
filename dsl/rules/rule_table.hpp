// The @TABLE section of a .rule file.
#pragma once

#include "base/text_lines.hpp"
#include "dsl/rules/rule.hpp"

namespace biota::dsl::rules {

/// Sets the rule's states and transition, with every variable and symmetry written out.
void read_table(const TextLines& lines, std::string_view heading, const std::vector<std::string_view>& section,
                Rule& rule);

}  // namespace biota::dsl::rules
