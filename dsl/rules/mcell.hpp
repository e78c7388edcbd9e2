// The files of Mirek Wojtowicz's Cellebration, in which each line starts with a tag.
#pragma once

#include "dsl/rules/pattern.hpp"

namespace biota::dsl::rules {

Pattern read_mcell(TextLines& lines);

}  // namespace biota::dsl::rules
