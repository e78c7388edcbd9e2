#include "host/io/csv.hpp"

#include <algorithm>

#include "base/diagnostics.hpp"
#include "base/text.hpp"

namespace biota::host::io {
namespace {

/// It leaves `at` on what ends the cell.
std::string read_csv_cell(const Source& source, char separator, std::uint32_t& at) {
  const std::string& text = source.text();
  const std::uint32_t start = at;
  std::string cell;
  for (bool is_quoted = false; is_quoted || (at < text.size() && text[at] != separator && text[at] != '\n'); ++at) {
    if (at == text.size())
      throw SourceError(describe(source, {.span = {start, start + 1}, .message = "this quote is never closed"}));
    if (text[at] != '"' || (!is_quoted && at != start)) {
      cell += text[at];
    } else if (is_quoted && text[at + 1] == '"') {
      cell += text[at++];
    } else {
      is_quoted = !is_quoted;
    }
  }
  const bool is_guarded = cell.starts_with('\'') && cell.find_first_of("=+-@\t\r") == 1;
  return cell.substr(is_guarded ? 1 : 0);
}

}  // namespace

std::vector<CsvRow> read_csv(const Source& source) {
  const std::string& text = source.text();
  const std::string_view heading = source.text(source.line(1));
  constexpr std::string_view separators = ",;\t";
  const char separator =
      *std::ranges::max_element(separators, {}, [&](char c) { return std::ranges::count(heading, c); });
  std::vector<CsvRow> rows;
  for (std::uint32_t at = 0; at < text.size(); ++at) {
    CsvRow row{{at, at}, {read_csv_cell(source, separator, at)}};
    while (at < text.size() && text[at] == separator) row.cells.push_back(read_csv_cell(source, separator, ++at));
    row.span.end = at;
    if (std::ranges::all_of(row.cells, [](const std::string& cell) { return trim(cell).empty(); })) continue;
    if (!rows.empty() && row.cells.size() != rows[0].cells.size()) {
      const std::string message = fmt::format("this row has {}, and the first has {}",
                                              count_of(row.cells.size(), "cell"), rows[0].cells.size());
      throw SourceError(describe(source, {.span = row.span, .message = message}));
    }
    rows.push_back(std::move(row));
  }
  return rows;
}

std::string csv_text(std::string_view text) {
  const std::string guard = text.find_first_of("=+-@\t\r") == 0 ? "'" : "";
  if (text.find_first_of(",\"\r\n") == std::string_view::npos) return guard + std::string(text);
  std::string quoted = '"' + guard;
  for (const char c : text) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

std::string csv_line(const std::vector<std::string>& cells) {
  std::string line;
  for (const std::string& cell : cells) line += (&cell == cells.data() ? "" : ",") + cell;
  return line + '\n';
}

}  // namespace biota::host::io
