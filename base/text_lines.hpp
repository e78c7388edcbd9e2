// A file that is read a line at a time, and ends at its first fault.
#pragma once

#include "base/diagnostics.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "kernels/platform.hpp"

namespace biota {

class TextLines {
 public:
  explicit TextLines(const Source& source, WarningSink warn = {}) : source_(&source), warn_(std::move(warn)) {}

  const Source& source() const { return *source_; }

  /// Without the spaces at its ends. Nothing after the last.
  std::optional<std::string_view> next() {
    if (number_ == source_->line_count()) return std::nullopt;
    return trim(source_->text(source_->line(++number_)));
  }
  void put_back() { --number_; }
  /// The spaces that `next` took off the start of the last line.
  std::string_view indentation() const {
    const std::string_view line = source_->text(source_->line(number_));
    return line.substr(0, line.find_first_not_of(" \t"));
  }

  Span span_of(std::string_view part) const { return source_->span_of(part); }

  template <class... Args>
  [[noreturn]] void fail(std::string_view part, fmt::format_string<Args...> format, Args&&... args) const {
    throw SourceError(
        describe(*source_, {.span = span_of(part), .message = fmt::format(format, std::forward<Args>(args)...)}));
  }

  /// Only the first few are passed on, since a fault may recur on every line of a huge file.
  template <class... Args>
  void warn(std::string_view part, fmt::format_string<Args...> format, Args&&... args) const {
    if (warn_ && warnings_++ < Diagnostics::max_kept)
      warn_(describe(*source_, {Severity::warning, span_of(part), fmt::format(format, std::forward<Args>(args)...)}));
  }

  i64 number(std::string_view text, i64 least, i64 most, std::string_view what) const {
    const std::optional<i64> value = parse_number<i64>(trim(text));
    if (!value || *value < least || *value > most)
      fail(text, "{} must be a whole number from {} to {}", what, least, most);
    return *value;
  }

 private:
  const Source* source_;
  WarningSink warn_;
  int number_ = 0;
  mutable i64 warnings_ = 0;
};

}  // namespace biota
