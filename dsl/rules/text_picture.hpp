// Patterns with a character to a cell: .cells files, David Bell's dblife, and Life 1.05 with its companion 1.06.
#pragma once

#include "dsl/rules/pattern.hpp"

namespace biota::dsl::rules {

/// Whether it is a picture whose live cells are all X, or all '#', in place of the usual O or '*'.
bool is_drawn_in_other_marks(const Source& source);

/// A row to a line, with comments that start with '!'. As in dblife, a count may come before a cell.
Pattern read_text_picture(TextLines& lines);

/// Pictures that each follow a line `#P x y`, and lines with the x and y of one live cell.
Pattern read_life(TextLines& lines);

}  // namespace biota::dsl::rules
