// apgcodes, the names by which Adam P. Goucher's Catagolue lists objects, such as xq4_153 for the glider.
#pragma once

#include "dsl/rules/pattern.hpp"

namespace biota::dsl::rules {

/// A code, with or without "/RULE" after it. Some kinds of code do not hold their cells, and cannot be read.
bool is_apgcode(std::string_view text);

/// A file of one code.
Pattern read_apgcode(TextLines& lines);

}  // namespace biota::dsl::rules
