#include "dsl/rules/run_reader.hpp"

#include <utility>

namespace biota::dsl::rules {

std::optional<std::string_view> RunReader::read(std::string_view text) {
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (is_space(text[i])) continue;
    if (text[i] == '!') {
      put_lone_prefix();
      if (!digit_.empty()) lines_.warn(std::exchange(digit_, {}), "this count has no state, so it stands for nothing");
      return text.substr(i + 1);
    }
    if (i > 0 && is_space(text[i - 1]) && is_digit(text[i]) && !digit_.empty())
      lines_.warn(text.substr(i, 1), "the digits on both sides of this space are read as one count");
    read_symbol(text.substr(i, 1));
    if (std::max(x_, y_) > farthest)
      lines_.fail(text.substr(i, 1), "the pattern reaches past the limit of {}", farthest);
  }
  return std::nullopt;
}

void RunReader::finish() {
  put_lone_prefix();
  if (!digit_.empty()) lines_.fail(digit_, "the file ends after a count, so it is cut short");
}

void RunReader::read_symbol(std::string_view symbol) {
  constexpr int letters = 24;
  constexpr int prefixes = 10;
  const char c = symbol[0];
  if (c >= 'A' && c < 'A' + letters)
    return put((prefix_.empty() ? 0 : letters * (prefix_[0] - first_prefix_ + 1)) + c - 'A' + 1, symbol);
  put_lone_prefix();
  if (is_digit(c)) {
    read_digit(symbol);
  } else if (c >= first_prefix_ && c < first_prefix_ + prefixes) {
    prefix_ = symbol;
  } else if (c == '$') {
    x_ = 0;
    y_ += take_count();
  } else if (c == 'b' || c == '.' || c == '*' || (c >= 'o' && c <= 'z')) {
    put(c == 'b' || c == '.' ? 0 : 1, symbol);
  } else {
    lines_.fail(symbol, "this is no state, count, '$' or '!'");
  }
}

void RunReader::read_digit(std::string_view digit) {
  count_ = (digit_.empty() ? 0 : 10 * count_) + (digit[0] - '0');
  digit_ = digit;
  if (count_ > farthest) lines_.fail(digit, "this count is past the limit of {}", farthest);
}

i64 RunReader::take_count() {
  const std::string_view digit = std::exchange(digit_, {});
  if (digit.empty()) return 1;
  if (count_ == 0) lines_.warn(digit, "a count of 0 stands for nothing here, though Golly reads it as 1");
  return count_;
}

void RunReader::put(int state, std::string_view where) {
  if (state >= max_states) lines_.fail(where, "this is state {}, and the highest is {}", state, max_states - 1);
  const i64 length = take_count();
  pattern_.add(x_, y_, length, state);
  x_ += length;
  rows_ = y_ + 1;
  prefix_ = {};
}

void RunReader::put_lone_prefix() {
  // Old files mark cells with such letters as x and y, and those are simply alive.
  if (!prefix_.empty()) put(prefix_ == "b" ? 0 : 1, prefix_);
}

}  // namespace biota::dsl::rules
