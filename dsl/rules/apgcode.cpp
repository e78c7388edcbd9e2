#include "dsl/rules/apgcode.hpp"

#include "dsl/rules/comment_line.hpp"

namespace biota::dsl::rules {
namespace {

constexpr std::string_view base_36 = "0123456789abcdefghijklmnopqrstuvwxyz";

/// The extended Wechsler format cuts a pattern into strips of five rows, with 'z' between them. A digit from 0 to v is
/// a column of a strip, with the top cell in its lowest bit. 'w' and 'x' are two and three empty columns, and 'y' with
/// a digit is four more than that digit.
void read_strips(const TextLines& lines, std::string_view code, Pattern& pattern) {
  constexpr int strip_rows = 5;
  i64 x = 0;
  i64 top = 0;
  for (std::size_t i = 0; i < code.size(); ++i) {
    if (code[i] == 'z') {
      x = 0;
      top += strip_rows;
    } else if (code[i] == 'y') {
      if (++i == code.size()) lines.fail(code.substr(i - 1), "a digit must follow 'y', so the code is cut short");
      x += 4 + static_cast<i64>(base_36.find(code[i]));
    } else if (code[i] == 'w' || code[i] == 'x') {
      x += code[i] == 'w' ? 2 : 3;
    } else {
      for (int row = 0; row < strip_rows; ++row)
        pattern.add(x, top + row, 1, static_cast<int>(base_36.find(code[i]) >> row & 1));
      ++x;
    }
  }
}

void read_code(const TextLines& lines, std::string_view line, Pattern& pattern) {
  const std::string_view code = line.substr(0, line.find('/'));
  const std::string_view strips = code.substr(code.find('_') + 1);
  if (!code.starts_with('x'))
    lines.fail(code, "this code names an object without holding its cells, as only codes in xs, xp and xq do");
  if (const std::size_t layer = strips.find('_'); layer != std::string_view::npos)
    lines.fail(strips.substr(layer), "Biota lacks the codes of patterns with more than two states");
  read_strips(lines, strips, pattern);
  if (code.size() < line.size()) pattern.set_rule(lines, line.substr(code.size() + 1));

  // A still life's number is its population.
  i64 cells = 0;
  for (const Pattern::Run& run : pattern.runs) cells += run.length;
  const std::string_view number = code.substr(2, code.find('_') - 2);
  if (code.starts_with("xs") && parse_number<i64>(number) != cells)
    lines.fail(code, "the code promises {} cells and holds {}, so it is cut short or mistyped", number, cells);
}

}  // namespace

bool is_apgcode(std::string_view text) {
  const std::string_view code = text.substr(0, text.find('/'));
  const std::size_t gap = code.find('_');
  if (gap == std::string_view::npos || gap + 1 == code.size()) return false;
  const std::string_view kind = code.substr(0, 2);
  const bool is_numbered = (kind == "xs" || kind == "xp" || kind == "xq" || kind == "yl") && gap > 2 &&
                           has_only(code.substr(2, gap - 2), base_36.substr(0, 10));
  return (is_numbered && has_only(code, std::string(base_36) + '_')) || (gap == 2 && (kind == "ov" || kind == "zz"));
}

Pattern read_apgcode(TextLines& lines) {
  Pattern pattern;
  bool has_code = false;
  while (const std::optional<std::string_view> line = lines.next()) {
    if (line->starts_with('#') && read_place_or_rule(lines, *line, pattern))
      lines.warn(*line, "this place is ignored, since an apgcode is always centred");
    if (line->empty() || line->starts_with('#')) continue;
    if (has_code) lines.fail(*line, "a file holds one apgcode, and nothing after it");
    read_code(lines, *line, pattern);
    has_code = true;
  }
  return pattern;
}

}  // namespace biota::dsl::rules
