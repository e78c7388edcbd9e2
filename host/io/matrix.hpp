// A matrix as text, as spreadsheets, NumPy's savetxt, MATLAB and R write it: a row to a line.
#pragma once

#include "base/diagnostics.hpp"
#include "host/io/array.hpp"

namespace biota::host::io {

/// Whether it starts with a row of numbers.
bool looks_like_matrix(const Source& source);

/// Commas, spaces or tabs part the values; or semicolons do, and then a comma is a decimal point. Rows of bare digits,
/// such as 0110, have a value to a digit. `true` and `false` are 1 and 0, and '#' starts a comment. Throws a
/// SourceError for anything else, and for rows of unequal length.
Array read_matrix(const Source& source, const WarningSink& warn);

}  // namespace biota::host::io
