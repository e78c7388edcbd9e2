#include "dsl/rules/rule_string.hpp"

#include <algorithm>

#include "base/encoding.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "dsl/rules/count_rules.hpp"
#include "dsl/rules/map_rules.hpp"
#include "dsl/rules/rule_names.hpp"

namespace biota::dsl::rules {
namespace {

constexpr i64 longest_side = 1'000'000'000;

bool could_be_name(std::string_view text) {
  return !text.empty() && std::all_of(text.begin(), text.end(),
                                      [](char c) { return is_letter(c) || is_digit(c) || c == '-' || c == '+'; });
}

}  // namespace

std::string RuleString::text() const {
  if (x.size == 0 && y.size == 0) return body;
  return fmt::format("{}:{}{},{}", body, x.cyclic || y.cyclic ? 'T' : 'P', x.size, y.size);
}

RuleString split_topology(std::string_view text) {
  const std::size_t colon = text.find(':');
  RuleString parts{std::string(trim(text.substr(0, colon)))};
  const std::string_view suffix = colon == std::string_view::npos ? "" : trim(text.substr(colon + 1));
  if (suffix.empty()) return parts;

  const char kind = lower_case(suffix)[0];
  const std::string_view lacking = kind == 'k'   ? "a Klein bottle"
                                   : kind == 'c' ? "a cross-surface"
                                   : kind == 's' ? "a sphere"
                                   : kind == 't' && suffix.find_first_of("+-") != std::string_view::npos
                                       ? "a shifted torus"
                                       : "";
  if (!lacking.empty())
    throw Error("the topology ':{}' is {}, which Biota lacks. It has planes (:P) and tori (:T)", suffix, lacking);

  const std::vector<std::string_view> sides = split(suffix.substr(1), ',');
  const auto side = [&](std::string_view digits) {
    const std::optional<i64> size = trim(digits).empty() ? 0 : parse_number<i64>(trim(digits));
    if ((kind != 'p' && kind != 't') || sides.size() > 2 || !size || *size < 0 || *size > longest_side)
      throw Error("the topology ':{}' is not :Pw,h or :Tw,h with sides of at most {}", suffix, longest_side);
    return Extent{*size, kind == 't'};
  };
  parts.x = side(sides.front());
  parts.y = side(sides.back());
  parts.has_topology = true;
  return parts;
}

std::optional<Rule> parse_rule(std::string_view body) {
  std::string compact;
  std::copy_if(body.begin(), body.end(), std::back_inserter(compact), [](char c) { return !is_space(c); });
  const std::string lowered = lower_case(compact);
  try {
    Rule rule = lowered == "life" || lowered == "conway'slife" ? parse_map_rule("b3/s23")
                : lowered.find(',') != std::string::npos       ? parse_count_rule(lowered)
                                                               : parse_map_rule(compact);
    rule.name = compact;
    return rule;
  } catch (const Error& error) {
    if (const std::optional<std::string_view> family = lacking_family(lowered))
      throw Error("Biota lacks {}, such as '{}'", *family, body);
    const bool starts_as_rule = lowered.size() > 1 && (is_digit(lowered[1]) || is_digit(lowered[0])) &&
                                lowered.find_first_of("bsw0123456789") == 0;
    if (could_be_name(compact) && !starts_as_rule) return std::nullopt;
    const auto odd = std::find_if(compact.begin(), compact.end(), [](unsigned char c) { return c > 0x7F; });
    if (odd != compact.end())
      throw Error("'{}' is not a rule: it has U+{:04X}, and a rule is plain ASCII, with - for a dash", body,
                  unsigned{first_character(std::string_view(compact).substr(odd - compact.begin()))});
    throw Error("'{}' is not a rule: {}", body, error.what());
  }
}

}  // namespace biota::dsl::rules
