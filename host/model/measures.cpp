#include "host/model/measures.hpp"

#include <algorithm>
#include <array>
#include <limits>

#include "base/text.hpp"

namespace biota::host::model {
namespace {

constexpr std::array<std::string_view, 9> names{"species", "traits", "actions", "lineages", "activity",
                                                "entropy", "edges",  "centre",  "drift"};

}  // namespace

std::string spelling_of(const Measures& measures) {
  std::vector<std::string> words;
  for (const Measure measure : measures) words.emplace_back(names[static_cast<int>(measure)]);
  return list_words(words);
}

OptionSpec measure_option() {
  return OptionSpec{"measure", OptionSpec::Kind::value, "GROUP,...",
                    "More statistics. Of an automaton: activity, entropy, edges, centre, drift. Of critters: "
                    "species, traits, actions, lineages; of simulanka the first two"}
      .lasting();
}

Measures requested_measures(const Request& request, const Measures& offered) {
  const std::optional<std::string> text = request.option("measure");
  if (!text) return {};
  Measures asked;
  for (const std::string_view word : split(*text, ',')) {
    const auto measure = static_cast<Measure>(std::ranges::find(names, trim(word)) - names.begin());
    asked.insert(measure);
    if (offered.contains(measure)) continue;
    throw UsageError("--measure {}: this kind of model has no group '{}'. It has {}", *text, trim(word),
                     spelling_of(offered));
  }
  return asked;
}

void request_measure_with(std::string_view statistic, Request& request) {
  const std::string_view group = statistic == "spread" ? "centre" : statistic.substr(0, statistic.find('_'));
  if (std::ranges::count(std::span(names).subspan(static_cast<int>(Measure::activity)), group) == 0) return;
  const std::string all =
      fmt::format("{}{}", request.option("measure").value_or(""), request.option("measure") ? "," : "");
  if (std::ranges::count(split(all, ','), group) > 0) return;
  request.options.erase("measure");
  request.options.emplace("measure", all + std::string(group));
}

void add_statistic(std::vector<Statistic>& statistics, std::string_view name, std::variant<i64, f64> value) {
  std::string plain(name);
  std::ranges::replace_if(
      plain, [](char c) { return !is_letter(c) && !is_digit(c); }, '_');
  std::string unique = plain;
  for (int number = 2; std::ranges::count(statistics, unique, &Statistic::name) > 0; ++number)
    unique = fmt::format("{}_{}", plain, number);
  statistics.push_back({std::move(unique), value});
}

f64 mean_of(i64 sum, i64 count) {
  return count == 0 ? std::numeric_limits<f64>::quiet_NaN() : static_cast<f64>(sum) / static_cast<f64>(count);
}

}  // namespace biota::host::model
