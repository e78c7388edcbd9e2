#include "base/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <system_error>

namespace biota {
namespace {

constexpr std::size_t longest = 64;

/// Insertions, deletions, changes and swaps of adjacent letters.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::size_t cost[longest + 1][longest + 1];
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      if (i == 0 || j == 0) {
        cost[i][j] = i + j;
        continue;
      }
      const std::size_t change = a[i - 1] == b[j - 1] ? 0 : 1;
      cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1, cost[i - 1][j - 1] + change});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost[a.size()][b.size()];
}

std::string scaled(double value, double base, const std::vector<std::string_view>& units) {
  std::size_t unit = 0;
  for (; value >= 999.5 && unit + 1 < units.size(); ++unit) value /= base;
  return fmt::format("{:.3g}{}", value, units[unit]);
}

}  // namespace

std::string_view trim(std::string_view text) {
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lowered(text);
  for (char& c : lowered) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lowered;
}

bool equal_in_any_case(std::string_view a, std::string_view b) {
  const auto lower = [](char c) { return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c; };
  return std::equal(a.begin(), a.end(), b.begin(), b.end(), [&](char x, char y) { return lower(x) == lower(y); });
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t end = text.find(separator); end != std::string_view::npos; end = text.find(separator)) {
    parts.push_back(text.substr(0, end));
    text.remove_prefix(end + 1);
  }
  parts.push_back(text);
  return parts;
}

std::vector<std::string_view> words_of(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> words;
  for (std::size_t start = text.find_first_not_of(separators); start != std::string_view::npos;) {
    words.push_back(text.substr(start, text.find_first_of(separators, start) - start));
    start = text.find_first_not_of(separators, start + words.back().size());
  }
  return words;
}

int character_count(std::string_view utf8) {
  return static_cast<int>(std::count_if(utf8.begin(), utf8.end(), [](char c) { return (c & 0xC0) != 0x80; }));
}

namespace {

/// The digits of a name, and the single letters between its underscores. They tell one thing from its siblings, as in
/// rate2 and speed_x, so a name in which they differ is no slip.
std::string distinguishing_marks(std::string_view word) {
  std::string marks;
  for (const std::string_view part : split(word, '_')) {
    std::copy_if(part.begin(), part.end(), std::back_inserter(marks),
                 [&](char c) { return is_digit(c) || part.size() == 1; });
  }
  return marks;
}

}  // namespace

std::optional<std::string> closest_word(std::string_view word, const std::vector<std::string>& candidates) {
  if (word.size() > longest) return std::nullopt;
  const std::string wanted = lower_case(word);
  std::optional<std::string> best;
  std::size_t best_distance = longest;
  for (const std::string& candidate : candidates) {
    if (candidate == word || candidate.size() > longest) continue;
    const std::string lowered = lower_case(candidate);
    if (distinguishing_marks(wanted) != distinguishing_marks(lowered)) continue;
    const std::size_t distance = edit_distance(wanted, lowered);
    const bool abbreviation =
        std::min(wanted.size(), lowered.size()) >= 3 && (wanted.starts_with(lowered) || lowered.starts_with(wanted));
    if (distance < best_distance && (distance <= std::max(wanted.size(), lowered.size()) / 3 || abbreviation)) {
      best = candidate;
      best_distance = distance;
    }
  }
  return best;
}

std::string suggestion(std::string_view word, const std::vector<std::string>& candidates) {
  const auto closest = closest_word(word, candidates);
  return closest ? fmt::format("did you mean '{}'?", *closest) : "";
}

std::string list_words(const std::vector<std::string>& words) {
  std::string list;
  for (const std::string& word : words) list += (list.empty() ? "" : ", ") + word;
  return words.empty() ? "none" : list;
}

std::string count_of(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : noun.ends_with("ch") ? "es" : "s");
}

std::string format_bytes(double bytes) {
  return scaled(bytes, 1024, {" bytes", " KiB", " MiB", " GiB", " TiB", " PiB", " EiB"});
}

std::string format_count(double count) { return scaled(count, 1000, {"", " k", " M", " G", " T", " P", " E"}); }

std::string system_message(int error_number) { return std::generic_category().message(error_number); }

}  // namespace biota
