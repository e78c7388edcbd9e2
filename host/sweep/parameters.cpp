#include "host/sweep/parameters.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "base/error.hpp"
#include "base/source.hpp"
#include "base/text.hpp"

namespace biota::host::sweep {
namespace {

constexpr int most_places = 15;

/// The digits that a number has after its point when it is written without an exponent.
int places_of(std::string_view text) {
  const std::string_view digits = text.substr(0, text.find_first_of("eE"));
  const int exponent = digits == text ? 0 : parse_number<int>(text.substr(digits.size() + 1)).value_or(0);
  const int written =
      digits.find('.') == std::string_view::npos ? 0 : static_cast<int>(digits.size() - digits.find('.') - 1);
  return static_cast<int>(std::clamp<i64>(i64{written} - exponent, 0, most_places + 1));
}

/// It counts in units of the last decimal place, so that 0.1:0.3:0.1 has 0.3 and not 0.30000000000000004.
/// False if the item is no range.
bool add_range(Parameter& parameter, std::string_view item, const WarningSink& warn) {
  std::vector<std::string_view> parts = split(item, ':');
  for (std::string_view& part : parts) part = trim(part);
  const auto is_number = [](std::string_view part) { return parse_number<f64>(part).has_value(); };
  if (parts.size() < 2 || !std::all_of(parts.begin(), parts.end(), is_number)) return false;
  const auto fail = [&](std::string_view why) { throw UsageError("--set {}={}: {}", parameter.name, item, why); };
  if (parts.size() > 3) fail("a range is lo:hi:step");
  const bool has_step = parts.size() == 3;
  parts.resize(3, "1");

  const int places = std::max({places_of(parts[0]), places_of(parts[1]), places_of(parts[2])});
  const f64 unit = std::pow(10.0, places);
  const auto units = [&](std::string_view part) {
    const f64 number = *parse_number<f64>(part) * unit;
    if (places > most_places || !(std::abs(number) < 1e15)) fail("a range has at most 15 digits");
    return std::llround(number);
  };
  const i64 first = units(parts[0]);
  const i64 distance = units(parts[1]) - first;
  const i64 step = units(parts[2]);
  if (step == 0 || (distance != 0 && (distance < 0) != (step < 0)))
    fail("the step never leads from the first value to the last");
  if (static_cast<u64>(distance / step) + parameter.values.size() >= most_runs / 10)
    fail(fmt::format("that is more than {} values", most_runs / 10));
  for (i64 i = 0; i <= distance / step; ++i) {
    std::string text = fmt::format("{:.{}f}", static_cast<f64>(first + i * step) / unit, places);
    if (places > 0) text.erase(text.find_last_not_of('0') + 1);
    if (text.ends_with('.')) text.pop_back();
    parameter.values.push_back(std::move(text));
  }
  if (!has_step && distance % step != 0 && warn)
    warn_of(warn, fmt::format("--set {}={} counts in steps of 1, and so ends at {}. Write lo:hi:step", parameter.name,
                              item, parameter.values.back()));
  return true;
}

void read_values(Parameter& parameter) {
  const Source source = Source::read(parameter.file);
  for (int number = 1; number <= source.line_count(); ++number) {
    std::string_view value = trim(source.text(source.line(number)));
    // A spreadsheet saves a value with a comma in quotes.
    if (value.size() > 1 && value.starts_with('"') && value.ends_with('"')) value = value.substr(1, value.size() - 2);
    if (!value.empty()) parameter.values.emplace_back(value);
  }
  if (parameter.values.empty())
    throw Error("--set {}=@{}: the file has no values. Give one on each line", parameter.name, parameter.file.string());
}

}  // namespace

Variations variations_of(const std::vector<Parameter>& parameters) {
  Variations varied;
  for (const Parameter& parameter : parameters) {
    if (parameter.values.size() < 2) continue;
    constexpr std::pair any_int{std::numeric_limits<i32>::min(), std::numeric_limits<i32>::max()};
    auto& [least, most] = varied[parameter.name] = {any_int.second, any_int.first};
    for (const std::string& value : parameter.values) {
      // It may be an int in another base.
      const std::optional<i32> number = parse_number<i32>(trim(value));
      least = std::min(least, number.value_or(any_int.first));
      most = std::max(most, number.value_or(any_int.second));
    }
  }
  return varied;
}

Parameter parse_parameter(std::string name, std::string_view values, const WarningSink& warn) {
  Parameter parameter{std::move(name)};
  if (values.starts_with('@')) {
    parameter.file = values.substr(1);
    read_values(parameter);
    return parameter;
  }
  for (std::string_view rest = values;;) {
    rest = trim(rest);
    const bool quoted = rest.starts_with('"');
    const std::size_t closing = quoted ? rest.find('"', 1) : 0;
    const std::size_t comma = rest.find(',', closing);
    const std::string_view item = trim(rest.substr(0, comma));
    if (item.empty() || (quoted && closing + 1 != item.size()))
      throw UsageError("--set {}={}: a value is empty, or its quotes are not closed", parameter.name, values);
    if (quoted || !add_range(parameter, item, warn))
      parameter.values.emplace_back(quoted ? item.substr(1, closing - 1) : item);
    if (comma == std::string_view::npos) return parameter;
    rest.remove_prefix(comma + 1);
  }
}

Combinations::Combinations(std::vector<Parameter> parameters, std::optional<u64> side_by_side)
    : parameters_(std::move(parameters)), is_side_by_side_(side_by_side), size_(side_by_side.value_or(1)) {
  std::set<std::string> names;
  for (const Parameter& parameter : parameters_) {
    if (!names.insert(parameter.name).second)
      throw UsageError("--set {} is given twice. List its values with commas", parameter.name);
    if (!side_by_side) size_ *= parameter.values.size();
    if (size_ > most_runs) throw UsageError("the sweep has more than {} runs", most_runs);
  }
}

std::vector<std::string> Combinations::values(u64 index) const {
  std::vector<std::string> chosen(parameters_.size());
  for (std::size_t i = parameters_.size(); i-- > 0;) {
    chosen[i] = parameters_[i].values[index % parameters_[i].values.size()];
    if (!is_side_by_side_) index /= parameters_[i].values.size();
  }
  return chosen;
}

Settings Combinations::settings(u64 index) const {
  Settings settings;
  const std::vector<std::string> chosen = values(index);
  for (std::size_t i = 0; i < chosen.size(); ++i) settings[parameters_[i].name] = chosen[i];
  return settings;
}

}  // namespace biota::host::sweep
