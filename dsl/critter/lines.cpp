#include "dsl/critter/lines.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"

namespace biota::dsl::critter {

Line::Line(const Source& source, int number) : source_(&source), text_(source.text(source.line(number))) {
  // Slashes within a word are kept, since a path or a name may have them.
  for (std::size_t at = text_.find("//"); at != std::string_view::npos; at = text_.find("//", at + 1)) {
    if (at == 0 || is_space(text_[at - 1]) || is_digit(text_[at - 1])) text_ = text_.substr(0, at);
  }
  text_ = trim(text_);
}

std::string_view Line::take_word() {
  const std::string_view word = empty() ? text_ : words_of(text_, white_space).front();
  text_ = trim(text_.substr(word.size()));
  return word;
}

std::string_view Line::take_last_word() {
  const std::string_view word = empty() ? text_ : words_of(text_, white_space).back();
  text_ = trim(text_.substr(0, text_.size() - word.size()));
  return word;
}

std::string_view Line::take_until(char mark) {
  const std::string_view before = text_.substr(0, text_.find(mark));
  text_ = trim(text_.substr(std::min(before.size() + 1, text_.size())));
  return trim(before);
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
