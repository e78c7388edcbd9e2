#include "dsl/rules/count_rules.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "dsl/rules/neighbourhoods.hpp"

namespace biota::dsl::rules {
namespace {

constexpr int max_radius = 500;
/// Past the total of any likely weights, and small enough that no arithmetic on a range overflows.
constexpr int max_count = 100'000'000;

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

/// The ranges less `shift`, as far as a count from 0 to `most` can lie in them.
CountRule::Ranges reachable(const CountRule::Ranges& ranges, int shift, int most) {
  CountRule::Ranges kept;
  for (const auto& [low, high] : ranges) {
    if (high >= shift && low - shift <= most) kept.emplace_back(std::max(low - shift, 0), std::min(high - shift, most));
  }
  return kept;
}

/// Every Golly reads Larger than Life's form, with one range each for survival and birth. Golly 4 also reads HROT's,
/// which has lists of ranges, and counts the cell itself only in a weighted neighbourhood.
std::string standard_name_of(const CountRule& rule, int states, std::string_view shape, bool with_middle) {
  const int most = is_weighted(shape) ? max_count : rule.total_weight();
  std::string letters(shape);
  for (char& letter : letters) letter = is_letter(letter) ? static_cast<char>(letter - 'a' + 'A') : letter;
  const CountRule::Ranges survival = reachable(rule.survival, 0, most);
  const CountRule::Ranges birth = reachable(rule.birth, 0, most);
  const int middle = with_middle && !is_weighted(shape) ? 1 : 0;
  if (survival.size() == 1 && birth.size() == 1 && has_only(shape, "mnc"))
    return fmt::format("R{},C{},M{},S{}..{},B{}..{},N{}", rule.radius, states == 2 ? 0 : states, middle,
                       survival[0].first, survival[0].second, birth[0].first, birth[0].second, letters);

  const auto list = [&](const CountRule::Ranges& ranges, int shift) {
    std::string text;
    for (const auto& [low, high] : reachable(ranges, shift, most - middle))
      text += (text.empty() ? "" : ",") + (low == high ? std::to_string(low) : fmt::format("{}-{}", low, high));
    return text;
  };
  return fmt::format("R{},C{},S{},B{},N{}", rule.radius, states, list(survival, middle), list(birth, 0), letters);
}

/// A weight for state 0 adds the same to every count, so it is taken off the others and off the ranges.
void weigh_states(CountRule& rule, int states, std::string_view digits) {
  rule.state_weights = hex_digits(digits);
  if (std::ssize(rule.state_weights) != states)
    throw Error("it has {} states, and {}", states, count_of(digits.size(), "state weight"));
  const i32 dead = rule.state_weights[0];
  for (i32& weight : rule.state_weights) weight -= dead;
  const i32 shift = dead * rule.total_weight();
  for (CountRule::Ranges* ranges : {&rule.birth, &rule.survival}) {
    for (auto& range : *ranges) range = {range.first - shift, range.second - shift};
  }
}

/// `shape` may end with a comma and the weights of the states.
Rule finished(CountRule rule, int states, std::string_view shape, bool with_middle) {
  // A letter for the grid comes last, even after those.
  const std::size_t comma = shape.find(',');
  const std::size_t grid_letters =
      comma != std::string_view::npos && has_only(shape.substr(shape.size() - 1), "hl") ? 1 : 0;
  const std::string cells = std::string(shape.substr(0, comma)).append(shape.substr(shape.size() - grid_letters));
  rule.runs = neighbourhood_called(cells, rule.radius, with_middle);
  // With M1, Golly counts the middle of a Gaussian once more than its weight.
  if (cells == "g" && with_middle) rule.survival = reachable(rule.survival, 1, max_count);
  std::string name = standard_name_of(rule, states, shape, with_middle);
  if (comma != std::string_view::npos)
    weigh_states(rule, states, shape.substr(comma + 1, shape.size() - comma - 1 - grid_letters));
  return {.states = states, .transition = std::move(rule), .standard_name = std::move(name)};
}

/// The weights of the states are the last item, after those of the cells. This makes one item of the two.
void join_state_weights(std::vector<std::string_view>& items) {
  const auto has = [&](char letter) {
    return std::any_of(items.begin(), items.end() - 1, [&](std::string_view item) { return item.starts_with(letter); });
  };
  if (items.size() < 2 || !items.end()[-2].starts_with("nw") || items.back().empty() || !has('s') || !has('b')) return;
  const std::size_t length = 1 + items.back().size();
  items.pop_back();
  items.back() = {items.back().data(), items.back().size() + length};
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
  std::vector<std::string_view> items = split(text, ',');
  if (!text.starts_with('r')) return parse_five_numbers(items);
  join_state_weights(items);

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
