#include "dsl/rules/pattern.hpp"

#include <algorithm>

#include "dsl/rules/apgcode.hpp"
#include "dsl/rules/comment_line.hpp"
#include "dsl/rules/macrocell.hpp"
#include "dsl/rules/mcell.hpp"
#include "dsl/rules/rle.hpp"
#include "dsl/rules/text_picture.hpp"

namespace biota::dsl::rules {
namespace {

enum class Format { rle, picture, life, macrocell, mcell, apgcode };

/// Whether each line that is neither empty nor a comment passes the test.
bool all_data_lines(const Source& source, bool (*test)(std::string_view)) {
  TextLines lines(source);
  while (const std::optional<std::string_view> line = lines.next()) {
    if (!line->empty() && !line->starts_with('#') && !test(*line)) return false;
  }
  return true;
}

bool lacks_rle_marks(std::string_view line) {
  return line.starts_with('!') || line.find_first_of("$!") == std::string_view::npos;
}

bool is_pair(std::string_view line) { return place_in(line).has_value(); }

/// For a file without a line that names its format. `is_placed` says that a #P line came first.
std::optional<Format> format_by_data(const Source& source, std::string_view first, bool is_placed) {
  if (is_rle_header(first)) return Format::rle;
  if (first.starts_with('!')) return Format::picture;
  if (is_apgcode(first)) return Format::apgcode;
  if (is_pair(first) && (is_placed || all_data_lines(source, is_pair))) return Format::life;
  if (has_only(first, ".Oo* \t") && all_data_lines(source, lacks_rle_marks))
    return is_placed ? Format::life : Format::picture;
  if (has_only(first, ".Xx# \t") && is_drawn_in_other_marks(source)) return Format::picture;

  const std::string_view data = first.substr(0, first.find('!'));
  const bool has_marks = has_only(data, "0123456789$.bo ABCDEFGHIJKLMNOPQRSTUVWXpqrstuvwxy") && !lacks_rle_marks(first);
  return has_marks || (has_only(data, "0123456789bo") && !has_only(data, "0123456789")) ? std::optional(Format::rle)
                                                                                        : std::nullopt;
}

std::optional<Format> format_of(const Source& source) {
  TextLines lines(source);
  bool is_placed = false;
  while (const std::optional<std::string_view> line = lines.next()) {
    const std::string start = lower_case(line->substr(0, 9));
    if (start == "#life 1.0") return Format::life;
    if (start.starts_with("[m2]")) return Format::macrocell;
    if (start.starts_with("#mcell")) return Format::mcell;
    if (line->empty()) continue;
    if (!line->starts_with('#')) return format_by_data(source, *line, is_placed);
    const CommentLine comment(*line);
    is_placed = is_placed || (comment.tag == "p" && (comment.rest.empty() || place_in(comment.rest)));
  }
  return is_drawn_in_other_marks(source) ? std::optional(Format::picture) : std::nullopt;
}

Pattern read_as(Format format, TextLines& lines) {
  switch (format) {
    case Format::picture: return read_text_picture(lines);
    case Format::life: return read_life(lines);
    case Format::macrocell: return read_macrocell(lines);
    case Format::mcell: return read_mcell(lines);
    case Format::apgcode: return read_apgcode(lines);
    default: return read_rle(lines);
  }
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

void Pattern::set_rule(const TextLines& lines, std::string_view text) {
  text = trim(text);
  if (text.empty()) return;
  if (rule && !equal_in_any_case(*rule, text)) lines.warn(text, "this rule replaces the earlier '{}'", *rule);
  rule = text;
  rule_span = lines.span_of(text);
}

void Pattern::set_generation(const TextLines& lines, std::string_view text) {
  const std::optional<BigInt> count = parse_count(trim(text));
  if (!count) lines.fail(text, "the generation must be a whole number from 0 to 2^{}", largest_count_exponent);
  generation = *count;
}

void Pattern::drop_ages(int states) {
  if (!has_ages) return;
  for (Run& run : runs) run.state = run.state < states ? run.state : 1;
}

void Pattern::settle() {
  if (frame.is_empty()) {
    const cell::Box box = bounds();
    frame = is_placed ? box : cell::Box{0, 0, box.x1, box.y1};
  }
  if (!is_placed) move(-(frame.width() / 2), -(frame.height() / 2));
}

cell::Box Pattern::bounds() const {
  cell::Box box;
  for (const Run& run : runs) box = join(box, {run.x, run.y, run.x + run.length, run.y + 1});
  return box;
}

int Pattern::highest_state() const {
  int highest = tree ? tree->highest_state() : 0;
  for (const Run& run : runs) highest = std::max<int>(highest, run.state);
  return highest;
}

bool looks_like_pattern(const Source& source) { return format_of(source).has_value(); }

Pattern read_pattern(const Source& source, const SizeCheck& check_size, const WarningSink& warn) {
  if (trim(source.text()).empty()) throw Error("{} is empty", source.name());
  TextLines lines(source, warn);
  Pattern pattern = read_as(format_of(source).value_or(Format::rle), lines);
  if (check_size) expand_tree(pattern, source.name(), check_size);
  pattern.settle();
  return pattern;
}

}  // namespace biota::dsl::rules
