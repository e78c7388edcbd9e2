// The lines of a pattern file that start with '#'. Most are remarks, but some give a place or a rule.
#pragma once

#include "dsl/rules/pattern.hpp"

namespace biota::dsl::rules {

struct CommentLine {
  /// `line` starts with '#'.
  explicit CommentLine(std::string_view line);

  /// The letters after the '#', in lower case.
  std::string tag;
  std::string_view rest;
};

using Place = std::array<i64, 2>;

/// The two whole numbers, with spaces between them, that are all of the text.
std::optional<Place> place_in(std::string_view text);

/// As `place_in`, but a comma may part the numbers, and anything else is a SourceError.
Place read_place(const TextLines& lines, std::string_view text);

/// Gives the place of a `#P x y` or `#R x y` line, and takes the rule of a `#R RULE` line into the pattern.
std::optional<Place> read_place_or_rule(const TextLines& lines, std::string_view line, Pattern& pattern);

}  // namespace biota::dsl::rules
