#include "dsl/rules/comment_line.hpp"

#include <algorithm>

#include "dsl/rules/rule_names.hpp"

namespace biota::dsl::rules {

CommentLine::CommentLine(std::string_view line) {
  const auto letters = std::find_if_not(line.begin() + 1, line.end(), is_letter) - line.begin() - 1;
  tag = lower_case(line.substr(1, letters));
  rest = trim(line.substr(1 + letters));
}

std::optional<Place> place_in(std::string_view text) {
  const std::vector<std::string_view> words = words_of(text);
  if (words.size() != 2) return std::nullopt;
  const std::optional<i64> x = parse_number<i64>(words[0]);
  const std::optional<i64> y = parse_number<i64>(words[1]);
  return x && y ? std::optional(Place{*x, *y}) : std::nullopt;
}

Place read_place(const TextLines& lines, std::string_view text) {
  const std::vector<std::string_view> words = words_of(text, " \t,");
  if (words.size() != 2) lines.fail(text, "a place is two numbers, x and y");
  return {lines.number(words[0], -farthest, farthest, "x"), lines.number(words[1], -farthest, farthest, "y")};
}

std::optional<Place> read_place_or_rule(const TextLines& lines, std::string_view line, Pattern& pattern) {
  const CommentLine comment(line);
  const std::string_view rest = comment.rest;
  if (comment.tag == "p" && rest.empty()) return Place{};
  // Words after #P are a remark, as in "#P is for Paul".
  if (comment.tag == "p" && !is_letter(rest[0])) return read_place(lines, rest);
  if (comment.tag != "r" && comment.tag != "rule") return std::nullopt;

  if (words_of(rest, " \t,").size() == 2 && has_only(rest, "0123456789+-, \t")) return read_place(lines, rest);
  const std::string_view rule = trim(rest.substr(std::min(rest.find_first_not_of("=:"), rest.size())));
  if (line.starts_with("#r ") || words_of(rule).size() <= 1 || rule.find('/') != std::string_view::npos ||
      rule_called(rule)) {
    pattern.set_rule(lines, rule);
  } else {
    lines.warn(rule, "this is neither a place nor a rule, so it is taken as a remark");
  }
  return std::nullopt;
}

}  // namespace biota::dsl::rules
