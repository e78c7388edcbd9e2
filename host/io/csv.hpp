// Rows of comma-separated values.
#pragma once

#include <string>
#include <vector>

namespace biota::host::io {

/// `text` as one cell: quoted if need be, and with a `'` in front if a spreadsheet would take it for a formula.
std::string csv_text(std::string_view text);

/// Finished cells as a line.
std::string csv_line(const std::vector<std::string>& cells);

}  // namespace biota::host::io
