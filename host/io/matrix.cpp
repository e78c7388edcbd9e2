#include "host/io/matrix.hpp"

#include <algorithm>

#include "base/text_lines.hpp"

namespace biota::host::io {
namespace {

/// A spreadsheet's error, such as #N/A or #DIV/0!, is a value that is missing, and no comment.
std::string_view without_comment(std::string_view line) {
  constexpr std::string_view errors[] = {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"};
  const std::size_t mark = std::min(line.find('#'), line.size());
  const auto is_there = [&](std::string_view error) { return line.substr(mark).starts_with(error); };
  return std::any_of(std::begin(errors), std::end(errors), is_there) ? line : line.substr(0, mark);
}

/// The next line that has values, without its comment.
std::optional<std::string_view> next_row(TextLines& lines) {
  while (const std::optional<std::string_view> line = lines.next()) {
    const std::string_view row = trim(without_comment(*line));
    // A spreadsheet may name its separator on the first line.
    if (!row.empty() && !(row.size() <= 5 && row.starts_with("sep="))) return row;
  }
  return std::nullopt;
}

std::vector<std::string_view> cells_in(std::string_view row, bool has_tabs_only) {
  const char separator = row.find(';') != std::string_view::npos ? ';' : ',';
  if (row.find(separator) == std::string_view::npos) return has_tabs_only ? split(row, '\t') : words_of(row);
  // Some programs end each value with the separator, the last too.
  return split(row.ends_with(separator) ? row.substr(0, row.size() - 1) : row, separator);
}

std::optional<f64> number_in(std::string_view cell) {
  cell = trim(cell);
  if (cell.size() > 2 && cell.starts_with('"') && cell.ends_with('"')) cell = cell.substr(1, cell.size() - 2);
  if (const std::optional<f64> number = parse_number<f64>(cell)) return number;
  std::string text = lower_case(cell);
  if (text == "true" || text == "false") return text == "true" ? 1 : 0;
  std::replace(text.begin(), text.end(), ',', '.');
  return parse_number<f64>(text);
}

/// A column of numbers has neither leading zeros nor only the digits 0 and 1, all to the same length.
bool has_bare_digits(const Source& source) {
  TextLines lines(source);
  bool is_binary = true;
  bool has_leading_zero = false;
  std::size_t shortest = std::string_view::npos;
  while (const std::optional<std::string_view> row = next_row(lines)) {
    if (!has_only(*row, "0123456789")) return false;
    is_binary = is_binary && has_only(*row, "01");
    has_leading_zero = has_leading_zero || (row->size() > 1 && row->starts_with('0'));
    shortest = std::min(shortest, row->size());
  }
  return has_leading_zero || (is_binary && shortest > 1);
}

std::vector<std::string_view> digits_in(std::string_view row) {
  std::vector<std::string_view> digits;
  for (std::size_t i = 0; i < row.size(); ++i) digits.push_back(row.substr(i, 1));
  return digits;
}

/// Whether the first row counts up from 0 and the second does not go on, as when pandas has labelled the columns.
bool starts_with_column_numbers(const Array& matrix) {
  if (matrix.rows < 2 || matrix.columns < 3 || matrix.number(1, 0) == static_cast<f64>(matrix.columns)) return false;
  for (i64 column = 0; column < matrix.columns; ++column) {
    if (matrix.number(0, column) != static_cast<f64>(column)) return false;
  }
  return true;
}

}  // namespace

bool looks_like_matrix(const Source& source) {
  TextLines lines(source);
  const std::optional<std::string_view> row = next_row(lines);
  if (!row) return false;
  if (has_only(*row, "0123456789"))
    return source.text().find_first_of("$!", lines.span_of(*row).end) == std::string::npos;
  const std::vector<std::string_view> cells = words_of(*row, " \t,;");
  return !cells.empty() &&
         std::all_of(cells.begin(), cells.end(), [](std::string_view cell) { return number_in(cell); });
}

Array read_matrix(const Source& source, const WarningSink& warn) {
  const bool is_digits = has_bare_digits(source);
  TextLines lines(source, warn);
  std::string_view first;
  Array matrix;
  while (const std::optional<std::string_view> row = next_row(lines)) {
    // Between tabs, as between commas, a missing value must not move the rest along.
    const bool has_tabs_only = row->find(' ') == std::string_view::npos;
    const std::vector<std::string_view> cells = is_digits ? digits_in(*row) : cells_in(*row, has_tabs_only);
    if (matrix.rows++ == 0) std::tie(first, matrix.columns) = std::pair(*row, std::ssize(cells));
    for (const std::string_view cell : cells) {
      const std::optional<f64> number = number_in(cell);
      if (!number)
        lines.fail(cell, "{}. A matrix has a number in every place, and no headings",
                   trim(cell).empty() ? "a value is missing here" : "this is not a number");
      matrix.append(*number);
    }
    if (std::ssize(cells) != matrix.columns)
      lines.fail(*row, "this row has {}, and the first has {}", count_of(cells.size(), "value"), matrix.columns);
  }
  if (matrix.rows == 0) throw Error("{} has no values", source.name());
  if (first.ends_with(',') || first.ends_with(';'))
    lines.warn(first.substr(first.size() - 1), "no value follows this, so it is not taken to start a column");
  if (first.find(',') != std::string_view::npos && starts_with_column_numbers(matrix))
    lines.warn(first, "this is read as a row of cells. If it only numbers the columns, remove it");
  return matrix;
}

}  // namespace biota::host::io
