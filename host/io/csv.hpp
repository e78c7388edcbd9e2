// Rows of comma-separated values.
#pragma once

#include <string>
#include <vector>
#include "base/source.hpp"

namespace biota::host::io {

/// `text` as one cell: quoted if need be, and with a `'` in front if a spreadsheet would take it for a formula.
std::string csv_text(std::string_view text);

/// Rows of cells, without what `csv_text` adds. Commas part the cells, or semicolons or tabs if the first line has more
/// of those. Blank lines are left out. Throws a SourceError for a quote that is not closed, or a row of another length.
struct CsvRow {
  Span span;
  std::vector<std::string> cells;
};
std::vector<CsvRow> read_csv(const Source& source);

/// Finished cells as a line.
std::string csv_line(const std::vector<std::string>& cells);

}  // namespace biota::host::io
