#include "dsl/rules/text_picture.hpp"

#include <algorithm>

#include "dsl/rules/comment_line.hpp"

namespace biota::dsl::rules {
namespace {

constexpr std::string_view usual_marks = "Oo*";

/// The characters that stand for a live cell.
std::string_view live_marks(const Source& source) {
  for (const std::string_view marks : {"#", "Xx"}) {
    TextLines lines(source);
    const std::string allowed = std::string(marks) + ". \t";
    bool fits = true;
    bool is_used = false;
    for (std::optional<std::string_view> line; fits && (line = lines.next());) {
      if (line->starts_with('!') || (marks != "#" && line->starts_with('#'))) continue;
      fits = has_only(*line, allowed);
      is_used = is_used || line->find_first_of(marks) != std::string_view::npos;
    }
    if (fits && is_used) return marks;
  }
  return usual_marks;
}

/// How a file draws its rows.
class RowReader {
 public:
  RowReader(const TextLines& lines, std::string_view marks) : lines_(lines), marks_(marks) {
    TextLines all(lines.source());
    while (const std::optional<std::string_view> line = all.next()) {
      if (line->empty() || is_comment(*line)) continue;
      margin_ = std::min(margin_, all.indentation().size());
      has_dots_ = has_dots_ || line->find('.') != std::string_view::npos;
    }
  }

  bool is_comment(std::string_view line) const {
    return line.starts_with('!') || (line.starts_with('#') && marks_ != "#");
  }

  /// The line that was read last. Gives how many cells it has.
  i64 read(std::string_view row, i64 x, i64 y, Pattern& pattern) const {
    if (row.empty()) return 0;
    i64 width = leading_blanks();
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::size_t digits = std::min(row.find_first_not_of("0123456789", i), row.size()) - i;
      const i64 count = digits > 0 ? lines_.number(row.substr(i, digits), 1, 1 << 30, "a count") : 1;
      if (i + digits == row.size()) lines_.fail(row.substr(i), "a count needs a '.' or an 'O' after it");
      i += digits;
      const bool is_alive = marks_.find(row[i]) != std::string_view::npos;
      if (!is_alive && row[i] != '.' && (row[i] != ' ' || has_dots_))
        lines_.fail(row.substr(i, 1), "a cell is '.' for dead, or 'O' or '*' for alive");
      pattern.add(x + width, y, count, is_alive ? 1 : 0);
      width += count;
    }
    return width;
  }

 private:
  /// Spaces are dead cells, beyond those by which the whole picture is indented.
  i64 leading_blanks() const {
    const std::string_view blanks = lines_.indentation().substr(std::min(margin_, lines_.indentation().size()));
    if (!has_only(blanks, " ")) lines_.fail(blanks, "a tab stands for no certain number of cells");
    if (!blanks.empty() && has_dots_) lines_.warn(blanks, "other rows are indented less, so these are dead cells");
    return std::ssize(blanks);
  }

  const TextLines& lines_;
  std::string_view marks_;
  std::size_t margin_ = std::string_view::npos;
  bool has_dots_ = false;
};

/// dblife's files are typed into its editor, and may move the cursor first, as "3k2h@!" does.
bool is_editor_command(std::string_view line) {
  return has_only(line, "0123456789hjkl@! ") && line.find_first_of("@!") != std::string_view::npos;
}

void check_picture_comment(const TextLines& lines, std::string_view line) {
  const CommentLine comment(line);
  const std::string text = lower_case(comment.rest);
  const bool names_other_rule = comment.tag == "rule" && text.find('/') != std::string::npos &&
                                !text.ends_with("b3/s23") && !text.ends_with("23/3");
  if (names_other_rule) lines.warn(line, "this is only a remark. To run under that rule, give it with --rule");
}

}  // namespace

bool is_drawn_in_other_marks(const Source& source) { return live_marks(source) != usual_marks; }

Pattern read_text_picture(TextLines& lines) {
  const RowReader rows(lines, live_marks(lines.source()));
  Pattern pattern;
  i64 y = 0;
  while (const std::optional<std::string_view> line = lines.next()) {
    if (line->starts_with('!')) {
      check_picture_comment(lines, *line);
    } else if (rows.is_comment(*line)) {
      if (read_place_or_rule(lines, *line, pattern))
        lines.warn(*line, "this place is ignored. For placed blocks, start the file with #Life 1.05");
    } else if (!is_editor_command(*line)) {
      pattern.frame = join(pattern.frame, {0, 0, rows.read(*line, 0, y, pattern), y + 1});
      ++y;
    }
  }
  return pattern;
}

Pattern read_life(TextLines& lines) {
  const RowReader rows(lines, usual_marks);
  Pattern pattern{.is_placed = true};
  Place corner{};
  i64 row = 0;
  while (const std::optional<std::string_view> line = lines.next()) {
    if (line->empty()) continue;
    if (line->starts_with('#')) {
      const CommentLine comment(*line);
      const std::string& tag = comment.tag;
      if (tag == "i" || tag == "b" || tag == "u")
        lines.warn(*line, "Biota lacks Xlife's included files, named blocks and rule tables, so this line is ignored");
      if (const std::optional<Place> place = read_place_or_rule(lines, *line, pattern)) {
        corner = *place;
        row = 0;
      }
    } else if (line->find_first_of("+-0123456789") == 0) {
      if (corner != Place{}) lines.warn(*line, "this cell's place counts from the origin, and not from the last #P");
      const Place cell = read_place(lines, *line);
      pattern.add(cell[0], cell[1], 1, 1);
    } else {
      rows.read(*line, corner[0], corner[1] + row++, pattern);
    }
  }
  return pattern;
}

}  // namespace biota::dsl::rules
