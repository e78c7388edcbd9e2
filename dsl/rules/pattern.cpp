#include "dsl/rules/pattern.hpp"

#include <algorithm>
#include <utility>

#include "dsl/rules/macrocell.hpp"

namespace biota::dsl::rules {
namespace {

enum class Format { rle, cells, life_105, life_106, macrocell, mcell };

bool has_only(std::string_view text, std::string_view allowed) {
  return text.find_first_not_of(allowed) == std::string_view::npos;
}

bool is_rle_header(std::string_view line) {
  return (line.starts_with('x') || line.starts_with('X')) && trim(line.substr(1)).starts_with('=') &&
         line.find(',') != std::string_view::npos && line.find(';') == std::string_view::npos;
}

std::optional<Format> format_of(const Source& source) {
  TextLines lines(source);
  while (const std::optional<std::string_view> line = lines.next()) {
    const std::string start = lower_case(line->substr(0, 10));
    if (start == "#life 1.05" || start == "#life 1.06")
      return start.back() == '5' ? Format::life_105 : Format::life_106;
    if (start.starts_with("[m2]")) return Format::macrocell;
    if (start.starts_with("#mcell")) return Format::mcell;
    if (line->empty() || line->starts_with('#')) continue;
    if (is_rle_header(*line)) return Format::rle;
    if (line->starts_with('!') || (has_only(*line, ".O*") && source.text().find('$') == std::string::npos))
      return Format::cells;
    const std::string_view data = line->substr(0, line->find('!'));
    const bool is_runs = has_only(data, "0123456789$.bo ABCDEFGHIJKLMNOPQRSTUVWXpqrstuvwxy") &&
                         (data.find('$') != std::string_view::npos || data != *line);
    return is_runs || (has_only(data, "0123456789bo") && !has_only(data, "0123456789")) ? std::optional(Format::rle)
                                                                                        : std::nullopt;
  }
  return std::nullopt;
}

/// Reads runs, which may be split over lines anywhere.
class RunReader {
 public:
  RunReader(const TextLines& lines, Pattern& pattern) : lines_(lines), pattern_(pattern) {}

  /// False at the '!' that ends them.
  bool read(std::string_view text) {
    for (std::size_t i = 0; i < text.size(); ++i) {
      const char symbol = text[i];
      if (symbol == '!') break;
      if (is_space(symbol)) continue;
      const bool is_state = symbol >= 'A' && symbol <= 'X';
      // Old files mark cells with such letters as x and y, and those are simply alive.
      if (!is_state && prefix_ != 0) put(1, text.substr(i, 1));
      if (is_digit(symbol)) {
        count_ = 10 * count_.value_or(0) + (symbol - '0');
        if (count_ > farthest) lines_.fail(text.substr(i, 1), "this count is past the limit of {}", farthest);
      } else if (symbol >= 'p' && symbol <= 'y') {
        prefix_ = 24 * (symbol - 'p' + 1);
      } else if (symbol == '$') {
        x_ = 0;
        y_ += std::exchange(count_, std::nullopt).value_or(1);
      } else if (is_state || symbol == 'b' || symbol == '.' || symbol == 'o' || symbol == 'z' || symbol == '*') {
        put(is_state ? prefix_ + symbol - 'A' + 1 : symbol == 'b' || symbol == '.' ? 0 : 1, text.substr(i, 1));
      } else {
        lines_.fail(text.substr(i, 1), "this is no state, count, '$' or '!'");
      }
      if (std::max(x_, y_) > farthest)
        lines_.fail(text.substr(i, 1), "the pattern reaches past the limit of {}", farthest);
    }
    return text.find('!') == std::string_view::npos;
  }

  void finish(std::string_view where) {
    if (prefix_ != 0) put(1, where);
  }

 private:
  void put(int state, std::string_view where) {
    if (state >= max_states) lines_.fail(where, "this is state {}, and the highest is {}", state, max_states - 1);
    const i64 length = std::exchange(count_, std::nullopt).value_or(1);
    pattern_.add(x_, y_, length, state);
    x_ += length;
    prefix_ = 0;
  }

  const TextLines& lines_;
  Pattern& pattern_;
  i64 x_ = 0;
  i64 y_ = 0;
  std::optional<i64> count_;
  int prefix_ = 0;
};

void set_rule(Pattern& pattern, const TextLines& lines, std::string_view text) {
  if (trim(text).empty()) return;
  pattern.rule = trim(text);
  pattern.rule_span = lines.span_of(trim(text));
}

void read_rle_header(const TextLines& lines, std::string_view line, Pattern& pattern) {
  const std::size_t rule = lower_case(line).find("rule");
  const std::vector<std::string_view> words = words_of(line.substr(0, rule), " \t,=");
  if (words.size() < 4 || lower_case(words[2]) != "y")
    lines.fail(line, "write this line as x = WIDTH, y = HEIGHT, rule = RULE");
  pattern.frame = {0, 0, lines.number(words[1], 0, farthest, "the width"),
                   lines.number(words[3], 0, farthest, "the height")};
  if (rule != std::string::npos)
    set_rule(pattern, lines, line.substr(std::min(line.find('=', rule), line.size() - 1) + 1));
}

Pattern read_rle(TextLines& lines) {
  Pattern pattern;
  RunReader reader(lines, pattern);
  std::array<i64, 2> position{};
  std::string_view last;
  while (const std::optional<std::string_view> line = lines.next()) {
    last = *line;
    if (lower_case(line->substr(0, 6)) == "#cxrle") {
      const std::vector<std::string_view> words = words_of(*line, " \t,=");
      for (std::size_t i = 1; i + 1 < words.size(); ++i) {
        if (lower_case(words[i]) == "gen")
          pattern.generation = lines.number(words[i + 1], 0, farthest, "the generation");
        if (lower_case(words[i]) != "pos" || i + 2 == words.size()) continue;
        for (const int axis : {0, 1})
          position[axis] = lines.number(words[i + 1 + axis], -farthest, farthest, "a position");
        pattern.is_placed = true;
      }
    } else if (line->starts_with("#r ")) {
      set_rule(pattern, lines, line->substr(3));
    } else if (pattern.runs.empty() && is_rle_header(*line)) {
      read_rle_header(lines, *line, pattern);
    } else if (!line->starts_with('#') && !reader.read(*line)) {
      break;
    }
  }
  reader.finish(last);
  pattern.move(position[0], position[1]);
  return pattern;
}

/// Gives how many cells the row has.
i64 read_picture_row(const TextLines& lines, std::string_view row, i64 x, i64 y, Pattern& pattern) {
  for (i64 i = 0; i < std::ssize(row); ++i) {
    if (!has_only(row.substr(i, 1), ".Oo*"))
      lines.fail(row.substr(i, 1), "a cell is '.' for dead, or 'O' or '*' for alive");
    pattern.add(x + i, y, 1, row[i] == '.' ? 0 : 1);
  }
  return std::ssize(row);
}

Pattern read_plain_cells(TextLines& lines) {
  Pattern pattern;
  i64 y = 0;
  while (const std::optional<std::string_view> line = lines.next()) {
    if (line->starts_with('!') || line->starts_with('#')) continue;
    pattern.frame = join(pattern.frame, {0, 0, read_picture_row(lines, *line, 0, y, pattern), y + 1});
    ++y;
  }
  return pattern;
}

Pattern read_life(TextLines& lines, bool has_pairs) {
  Pattern pattern{.is_placed = true};
  i64 x = 0;
  i64 y = 0;
  const auto read_place = [&](std::string_view text) {
    const std::vector<std::string_view> words = words_of(text, " \t,");
    if (words.size() != 2) lines.fail(text, "a place is two numbers, x and y");
    x = lines.number(words[0], -farthest, farthest, "x");
    y = lines.number(words[1], -farthest, farthest, "y");
  };
  while (const std::optional<std::string_view> line = lines.next()) {
    const std::string tag = lower_case(line->substr(0, 2));
    if (tag == "#r") set_rule(pattern, lines, line->substr(2));
    if (tag == "#p") read_place(line->size() > 2 ? line->substr(2) : "0 0");
    if (line->empty() || line->starts_with('#')) continue;
    if (has_pairs) {
      read_place(*line);
      pattern.add(x, y, 1, 1);
    } else {
      read_picture_row(lines, *line, x, y++, pattern);
    }
  }
  return pattern;
}

Pattern read_mcell(TextLines& lines) {
  Pattern pattern;
  RunReader reader(lines, pattern);
  std::string board;
  bool wraps = false;
  bool has_golly_rule = false;
  std::string_view game = "Life";
  while (const std::optional<std::string_view> line = lines.next()) {
    const std::string_view written = line->substr(0, line->find_first_of(" \t"));
    const std::string tag = lower_case(written);
    const std::string_view rest = trim(line->substr(written.size()));
    if (tag == "#l") reader.read(rest);
    if (tag == "#game") game = rest;
    if (tag == "#wrap") wraps = lines.number(rest, 0, 1, "#WRAP") == 1;
    if (tag == "#golly" || (tag == "#rule" && !pattern.rule)) set_rule(pattern, lines, rest);
    has_golly_rule = has_golly_rule || tag == "#golly";
    if (tag != "#board") continue;
    const std::vector<std::string_view> sides = words_of(rest, "xX ");
    if (sides.size() != 2) lines.fail(*line, "write the board as WIDTHxHEIGHT");
    board = fmt::format("{},{}", lines.number(sides[0], 1, farthest, "the width"),
                        lines.number(sides[1], 1, farthest, "the height"));
  }
  const std::string family = lower_case(game);
  if (!has_golly_rule && family != "life" && family != "generations" && family != "larger than life")
    lines.fail(game, "Biota lacks MCell's game '{}'. It has Life, Generations and Larger than Life", game);
  if (!board.empty()) pattern.rule = fmt::format("{}:{}{}", pattern.rule.value_or("B3/S23"), wraps ? 'T' : 'P', board);
  return pattern;
}

}  // namespace

void Pattern::add(i64 x, i64 y, i64 length, int state) {
  if (state == 0 || length == 0) return;
  if (runs.empty() || runs.back().y != y || runs.back().x + runs.back().length != x || runs.back().state != state)
    runs.push_back({x, y, 0, static_cast<u8>(state)});
  runs.back().length += length;
}

void Pattern::move(i64 dx, i64 dy) {
  frame = frame.moved(dx, dy);
  for (Run& run : runs) {
    run.x += dx;
    run.y += dy;
  }
}

cell::Box Pattern::bounds() const {
  cell::Box box;
  for (const Run& run : runs) box = join(box, {run.x, run.y, run.x + run.length, run.y + 1});
  return box;
}

int Pattern::highest_state() const {
  int highest = 0;
  for (const Run& run : runs) highest = std::max<int>(highest, run.state);
  return highest;
}

bool looks_like_pattern(const Source& source) { return format_of(source).has_value(); }

Pattern read_pattern(const Source& source, const SizeCheck& check_size) {
  if (trim(source.text()).empty()) throw Error("{} is empty", source.name());
  TextLines lines(source);
  const Format format = format_of(source).value_or(Format::rle);
  Pattern pattern = format == Format::rle         ? read_rle(lines)
                    : format == Format::cells     ? read_plain_cells(lines)
                    : format == Format::mcell     ? read_mcell(lines)
                    : format == Format::macrocell ? read_macrocell(lines, check_size)
                                                  : read_life(lines, format == Format::life_106);
  if (pattern.frame.is_empty()) {
    const cell::Box bounds = pattern.bounds();
    pattern.frame = pattern.is_placed ? bounds : cell::Box{0, 0, bounds.x1, bounds.y1};
  }
  if (!pattern.is_placed) pattern.move(-(pattern.frame.width() / 2), -(pattern.frame.height() / 2));
  return pattern;
}

}  // namespace biota::dsl::rules
