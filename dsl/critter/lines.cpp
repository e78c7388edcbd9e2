#include "dsl/critter/lines.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"

namespace biota::dsl::critter {

Line::Line(const Source& source, int number) : origin_(source.text().data()), text_(source.text(source.line(number))) {
  // Slashes within a word are kept, since a path or a name may have them.
  for (std::size_t at = text_.find("//"); at != std::string_view::npos; at = text_.find("//", at + 1)) {
    if (at == 0 || is_space(text_[at - 1]) || is_digit(text_[at - 1])) text_ = text_.substr(0, at);
  }
  text_ = trim(text_);
}

std::string_view Line::take_word() {
  const std::string_view word = text_.substr(0, std::find_if(text_.begin(), text_.end(), is_space) - text_.begin());
  text_ = trim(text_.substr(word.size()));
  return word;
}

std::string_view Line::take_last_word() {
  const std::string_view word = text_.substr(text_.rend() - std::find_if(text_.rbegin(), text_.rend(), is_space));
  text_ = trim(text_.substr(0, text_.size() - word.size()));
  return word;
}

std::string_view Line::take_until(char mark) {
  const std::string_view before = text_.substr(0, text_.find(mark));
  text_ = trim(text_.substr(std::min(before.size() + 1, text_.size())));
  return trim(before);
}

Span Line::span_of(std::string_view part) const {
  const auto begin = static_cast<std::uint32_t>(part.data() - origin_);
  return {begin, begin + static_cast<std::uint32_t>(part.size())};
}

std::optional<i32> read_int(const Line& line, std::string_view word, std::string_view what, Diagnostics& diagnostics) {
  const std::optional<i32> value = parse_number<i32>(word);
  if (!value) {
    diagnostics.error(line.span_of(word),
                      word.empty() ? fmt::format("expected {}", what)
                                   : fmt::format("expected {}, as a whole number of 32 bits, found '{}'", what, word));
  }
  return value;
}

}  // namespace biota::dsl::critter
