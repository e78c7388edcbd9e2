// Small helpers for reading words and writing messages.
#pragma once

#include <charconv>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace biota {

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
inline bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }
/// The characters of `is_space`.
constexpr std::string_view white_space = " \t\n\v\f\r";
inline bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

inline bool has_only(std::string_view text, std::string_view allowed) {
  return text.find_first_not_of(allowed) == std::string_view::npos;
}

std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);
bool equal_in_any_case(std::string_view a, std::string_view b);
std::vector<std::string_view> split(std::string_view text, char separator);
/// The pieces of `text` between any of the `separators`, without empty ones.
std::vector<std::string_view> words_of(std::string_view text, std::string_view separators = " \t");
int character_count(std::string_view utf8);

/// The number that is the whole of `text`, if it fits. An integer's base may follow.
template <class Number, class... Base>
std::optional<Number> parse_number(std::string_view text, Base... base) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value, base...);
  if (error != std::errc{} || end != text.data() + text.size()) return std::nullopt;
  return value;
}

/// The candidate that `word` is most likely a slip for, if any is close enough.
std::optional<std::string> closest_word(std::string_view word, const std::vector<std::string>& candidates);

/// "did you mean 'x'?", or nothing.
std::string suggestion(std::string_view word, const std::vector<std::string>& candidates);

/// "a, b, c", or "none".
std::string list_words(const std::vector<std::string>& words);

/// "1 argument", "2 arguments".
std::string count_of(std::size_t count, std::string_view noun);

/// "1.5 GiB".
std::string format_bytes(double bytes);

/// "1.5 G".
std::string format_count(double count);

std::string system_message(int error_number);

}  // namespace biota
