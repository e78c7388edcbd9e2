// RLE files: comments, a header with the size and the rule, runs, and perhaps rule files after them.
#pragma once

#include "dsl/rules/pattern.hpp"

namespace biota::dsl::rules {

bool is_rle_header(std::string_view line);

Pattern read_rle(TextLines& lines);

}  // namespace biota::dsl::rules
