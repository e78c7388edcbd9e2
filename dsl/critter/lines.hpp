// The line-by-line formats around the rules: a critter's heading, a world, and constants.
#pragma once

#include <optional>

#include "base/diagnostics.hpp"
#include "kernels/platform.hpp"

namespace biota::dsl::critter {

/// A line without its comment or outer spaces, taken apart from either end.
class Line {
 public:
  Line(const Source& source, int number);

  bool empty() const { return text_.empty(); }
  std::string_view rest() const { return text_; }

  /// Empty at the end of the line.
  std::string_view take_word();
  std::string_view take_last_word();
  /// The text before the first `mark`, which is dropped too.
  std::string_view take_until(char mark);

  /// Of any part of the line.
  Span span_of(std::string_view part) const { return source_->span_of(part); }

 private:
  const Source* source_;
  std::string_view text_;
};

/// Nothing after reporting an error. `what` is as in "a column".
std::optional<i32> read_int(const Line& line, std::string_view word, std::string_view what, Diagnostics& diagnostics);

}  // namespace biota::dsl::critter
