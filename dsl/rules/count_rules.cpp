#include "dsl/rules/count_rules.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"

namespace biota::dsl::rules {
namespace {

constexpr int max_radius = 500;
constexpr int max_count = (2 * max_radius + 1) * (2 * max_radius + 1);

int read_number(std::string_view text, int least, int most, std::string_view what) {
  const std::optional<int> number = parse_number<int>(text);
  if (!number || *number < least || *number > most)
    throw Error("{} must be from {} to {}, and not '{}'", what, least, most, text);
  return *number;
}

/// "5", "5-9" or "5..9".
std::pair<i32, i32> read_range(std::string_view text) {
  const std::size_t first_end = text.find_first_of("-.");
  const std::size_t second_start =
      first_end == std::string_view::npos ? 0 : first_end + (text.substr(first_end, 2) == ".." ? 2 : 1);
  const int low = read_number(text.substr(0, first_end), 0, max_count, "a count");
  return {low, read_number(text.substr(second_start), low, max_count, "the end of a range")};
}

bool is_neighbour(std::string_view shape, int radius, int x, int y) {
  if (shape == "m") return true;
  if (shape == "n") return std::abs(x) + std::abs(y) <= radius;
  if (shape == "c") return x * x + y * y <= radius * (radius + 1);
  if (shape == "2") return x * x + y * y <= radius * radius;
  if (shape == "h") return std::abs(x + y) <= radius;
  const bool on_axis = x == 0 || y == 0;
  const bool on_diagonal = std::abs(x) == std::abs(y);
  if (shape == "+") return on_axis;
  if (shape == "x") return on_diagonal;
  if (shape == "*") return on_axis || on_diagonal;
  throw Error("Biota lacks the neighbourhood 'N{}'. It has NM, NN, NC, N2, NH, N+, NX and N*", shape);
}

std::vector<CountRule::Run> runs_of(std::string_view shape, int radius, bool with_middle) {
  std::vector<CountRule::Run> runs;
  for (int y = -radius; y <= radius; ++y) {
    for (int x = -radius; x <= radius; ++x) {
      if (!is_neighbour(shape, radius, x, y) || (x == 0 && y == 0 && !with_middle)) continue;
      if (runs.empty() || runs.back().y != y || runs.back().last_x != x - 1) runs.push_back({y, x, x});
      runs.back().last_x = x;
    }
  }
  return runs;
}

/// The ranges less `shift`, as far as a count from 0 to `most` can lie in them.
CountRule::Ranges reachable(const CountRule::Ranges& ranges, int shift, int most) {
  CountRule::Ranges kept;
  for (const auto& [low, high] : ranges) {
    if (high >= shift && low - shift <= most) kept.emplace_back(std::max(low - shift, 0), std::min(high - shift, most));
  }
  return kept;
}

/// Every Golly reads Larger than Life's form, with one range each for survival and birth. Golly 4 also reads HROT's,
/// which has lists of ranges, and never counts the cell itself.
std::string standard_name_of(const CountRule& rule, int states, std::string_view shape, bool with_middle) {
  int cells = 0;
  for (const CountRule::Run& run : rule.runs) cells += run.last_x - run.first_x + 1;
  const char letter = is_letter(shape[0]) ? static_cast<char>(shape[0] - 'a' + 'A') : shape[0];
  const CountRule::Ranges survival = reachable(rule.survival, 0, cells);
  const CountRule::Ranges birth = reachable(rule.birth, 0, cells);
  const int middle = with_middle ? 1 : 0;
  if (survival.size() == 1 && birth.size() == 1 && has_only(shape, "mnc"))
    return fmt::format("R{},C{},M{},S{}..{},B{}..{},N{}", rule.radius, states == 2 ? 0 : states, middle,
                       survival[0].first, survival[0].second, birth[0].first, birth[0].second, letter);

  const auto list = [&](const CountRule::Ranges& ranges, int shift) {
    std::string text;
    for (const auto& [low, high] : reachable(ranges, shift, cells - middle))
      text += (text.empty() ? "" : ",") + (low == high ? std::to_string(low) : fmt::format("{}-{}", low, high));
    return text;
  };
  return fmt::format("R{},C{},S{},B{},N{}", rule.radius, states, list(survival, middle), list(birth, 0), letter);
}

Rule finished(CountRule rule, int states, std::string_view shape, bool with_middle) {
  rule.runs = runs_of(shape, rule.radius, with_middle);
  std::string name = standard_name_of(rule, states, shape, with_middle);
  return {.states = states, .transition = std::move(rule), .standard_name = std::move(name)};
}

/// Kellie Evans's five numbers: the radius, then the limits of birth and of survival.
Rule parse_five_numbers(const std::vector<std::string_view>& items) {
  if (items.size() != 5) throw Error("a rule of numbers alone has five, as in 5,34,45,34,58");
  const int radius = read_number(items[0], 1, max_radius, "the radius");
  const auto range = [&](int first) { return read_range(fmt::format("{}-{}", items[first], items[first + 1])); };
  return finished({radius, {}, {range(1)}, {range(3)}}, 2, "m", true);
}

}  // namespace

Rule parse_count_rule(std::string_view text) {
  const std::vector<std::string_view> items = split(text, ',');
  if (!text.starts_with('r')) return parse_five_numbers(items);

  CountRule rule;
  int states = 2;
  bool with_middle = false;
  std::string_view shape = "m";
  std::string seen;
  for (std::string_view item : items) {
    if (item.empty()) continue;
    const bool goes_on = is_digit(item[0]) && (seen.ends_with('s') || seen.ends_with('b'));
    if (!goes_on) {
      if (seen.find(item[0]) != std::string::npos) throw Error("it has '{}' twice", item[0]);
      seen += item[0];
      item.remove_prefix(1);
    }
    switch (seen.back()) {
      case 'r': rule.radius = read_number(item, 1, max_radius, "the radius"); break;
      case 'c': states = std::max(read_number(item, 0, max_states, "the number of states"), 2); break;
      case 'm': with_middle = read_number(item, 0, 1, "M") == 1; break;
      case 'n': shape = item; break;
      case 's':
      case 'b':
        if (!item.empty()) (seen.back() == 's' ? rule.survival : rule.birth).push_back(read_range(item));
        break;
      default: throw Error("'{}{}' is none of R, C, M, S, B and N", seen.back(), item);
    }
  }
  if (seen.find('s') == std::string::npos || seen.find('b') == std::string::npos)
    throw Error("it needs both an S and a B");
  return finished(std::move(rule), states, shape, with_middle);
}

}  // namespace biota::dsl::rules
