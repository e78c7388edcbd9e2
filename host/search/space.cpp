#include "host/search/space.hpp"

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "dsl/rules/map_rules.hpp"

namespace biota::host::search {

f64 folded(f64 gene) { return std::fabs(gene - 2 * std::round(gene / 2)); }

Dimension::Dimension(const std::string& text) : text_(text), name_(trim(text.substr(0, text.find('=')))) {
  if (name_.empty() || text.find('=') == std::string::npos)
    throw UsageError("--vary {}: write it as NAME=LOW:HIGH, as in feed=0.01:0.08", text);
  const std::string range = lower_case(trim(std::string_view(text).substr(text.find('=') + 1)));
  const std::vector<std::string_view> ends = split(range, ':');
  if (name_ == "rule" && !range.empty() && is_letter(range[0])) {
    read_family(range);
    return;
  }
  is_boolean_ = range == "false:true";
  if (is_boolean_) return;
  const std::optional<f64> low = parse_number<f64>(trim(ends.front()));
  const std::optional<f64> high = parse_number<f64>(trim(ends.back()));
  if (ends.size() != 2 || !low || !high || !std::isfinite(*high - *low))
    throw UsageError("--vary {}: a range is two numbers, as in {}=0.01:0.08, or false:true", text, name_);
  if (*low >= *high)
    throw UsageError("--vary {}: the range is empty. {}", text,
                     *low == *high ? "For one value, use --set" : "Put the lower end first");
  low_ = *low;
  high_ = *high;
}

void Dimension::read_family(std::string_view family) {
  constexpr std::string_view generations = "generations:";
  if (family.starts_with(generations)) {
    states_ = parse_number<int>(trim(family.substr(generations.size()))).value_or(0);
    if (states_ < 2 || states_ > dsl::rules::max_states)
      throw UsageError("--vary {}: the states must be a number from 2 to {}", text_, dsl::rules::max_states);
  } else if (family != "life-like" && family != "isotropic") {
    throw UsageError("--vary {}: the families of rules are life-like, isotropic and generations:STATES", text_);
  }
  conditions_ = family == "isotropic" ? dsl::rules::hensel_conditions()
                                      : std::vector<std::string>{"0", "1", "2", "3", "4", "5", "6", "7", "8"};
}

std::string Dimension::fraction_at(f64 share) const {
  const f64 value = low_ + share * (high_ - low_);
  return value == std::floor(value) ? fmt::format("{:.0f}.5", value) : fmt::format("{}", value);
}

bool Dimension::has_whole_numbers() const { return std::ceil(low_) < std::floor(high_); }

std::string Dimension::whole_at(f64 share) const {
  const f64 value = std::round(low_ + share * (high_ - low_));
  return fmt::format("{:.0f}",
                     (has_whole_numbers() ? std::clamp(value, std::ceil(low_), std::floor(high_)) : value) + 0.0);
}

void Dimension::keep_whole() {
  low_ = std::ceil(low_);
  high_ = std::floor(high_);
  is_whole_ = true;
  if (low_ >= high_)
    throw UsageError("--vary {}: {} takes whole numbers, and the range is empty: it has {}", text_, name_,
                     low_ == high_ ? "only one" : "none");
}

f64 Dimension::levels() const { return !is_number() ? 2 : is_whole_ ? high_ - low_ + 1 : 0; }

std::pair<i32, i32> Dimension::bounds() const {
  const auto as_int = [](f64 end) {
    return static_cast<i32>(std::clamp<f64>(end, std::numeric_limits<i32>::min(), std::numeric_limits<i32>::max()));
  };
  return {as_int(low_), as_int(high_)};
}

/// It has the digits that tell apart ten million parts of the range, and no more, so that people can copy it.
std::string Dimension::float_at(f64 share) const {
  constexpr int digits_of_range = 8;
  constexpr int digits_of_double = 17;
  const f64 value = low_ + share * (high_ - low_);
  int digits = digits_of_range;
  for (f64 size = 10 * (high_ - low_); size < std::fabs(value) && digits < digits_of_double; size *= 10) ++digits;
  for (f64 size = (high_ - low_) / 10; size > std::fabs(value) && digits > 1; size /= 10) --digits;
  const f64 rounded = parse_number<f64>(fmt::format("{:.{}g}", value, digits)).value_or(value);
  return fmt::format("{}", std::clamp(rounded, low_, high_));
}

std::string Dimension::rule_of(std::span<const f64> genes) const {
  std::string rule = "B";
  for (std::size_t i = 0; i < genes.size(); ++i) {
    if (i == conditions_.size()) rule += "/S";
    if (genes[i] >= 0.5) rule += conditions_[i % conditions_.size()];
  }
  if (states_ > 2) return fmt::format("{}/C{}", rule, states_);
  const bool has_letters = conditions_[1].size() > 1;
  return has_letters ? dsl::rules::parse_map_rule(rule).standard_name : rule;
}

std::string Dimension::value_of(std::span<const f64> genes) const {
  if (is_rule()) return rule_of(genes);
  if (is_boolean_) return genes[0] >= 0.5 ? "true" : "false";
  if (!is_whole_) return float_at(genes[0]);
  return fmt::format("{:.0f}", std::min(low_ + std::floor(genes[0] * levels()), high_) + 0.0);
}

std::vector<f64> Space::levels() const {
  std::vector<f64> all;
  for (const Dimension& dimension : dimensions) all.insert(all.end(), dimension.gene_count(), dimension.levels());
  return all;
}

std::vector<std::string> Space::values_of(const Genes& genes) const {
  std::vector<std::string> values;
  std::span<const f64> rest(genes);
  for (const Dimension& dimension : dimensions) {
    values.push_back(dimension.value_of(rest.first(dimension.gene_count())));
    rest = rest.subspan(dimension.gene_count());
  }
  return values;
}

bool Space::has_rule() const { return std::ranges::any_of(dimensions, &Dimension::is_rule); }

}  // namespace biota::host::search
