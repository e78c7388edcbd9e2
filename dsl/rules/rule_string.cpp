#include "dsl/rules/rule_string.hpp"

#include <algorithm>

#include "base/encoding.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "dsl/rules/count_rules.hpp"
#include "dsl/rules/map_rules.hpp"
#include "dsl/rules/marked_rules.hpp"
#include "dsl/rules/rule_names.hpp"

namespace biota::dsl::rules {
namespace {

constexpr i64 longest_side = 1'000'000'000;

bool could_be_name(std::string_view text) {
  return !text.empty() && std::all_of(text.begin(), text.end(),
                                      [](char c) { return is_letter(c) || is_digit(c) || c == '-' || c == '+'; });
}

Rule parse_any_notation(std::string_view text, std::string_view lowered) {
  if (lowered == "life" || lowered == "conway'slife") return parse_map_rule("b3/s23");
  if (lowered.find(',') != std::string::npos) return parse_count_rule(lowered);
  const std::string_view suffix = marking_suffix(lowered);
  return suffix.empty() ? parse_map_rule(text)
                        : with_marks(parse_map_rule(text.substr(0, text.size() - suffix.size())), suffix);
}

/// One side of a topology, such as "30", "30+5" or "30*+1". Nothing if it is in no such form.
std::optional<std::pair<i64, kernels::Seam>> read_side(std::string_view text) {
  const std::size_t sign = text.find_first_of("+-");
  const std::optional<i64> shift =
      sign == std::string_view::npos ? 0 : parse_number<i64>(trim(text.substr(sign + (text[sign] == '+' ? 1 : 0))));
  std::string_view digits = trim(text.substr(0, sign));
  const bool is_twisted = digits.ends_with('*');
  digits.remove_suffix(is_twisted ? 1 : 0);
  const std::optional<i64> size = digits.empty() ? 0 : parse_number<i64>(digits);
  if (!size || *size < 0 || *size > longest_side || !shift || *shift < -longest_side || *shift > longest_side)
    return std::nullopt;
  // Every shift of a twisted seam gives the same surface as a shift of 1.
  return std::pair(*size, kernels::Seam{is_twisted, is_twisted && *shift != 0 ? 1 : *shift});
}

std::string side_text(i64 size, const kernels::Seam& seam) {
  return fmt::format("{}{}{}", size, seam.is_twisted ? "*" : "",
                     seam.shift == 0 ? "" : fmt::format("{:+}", seam.shift));
}

/// What is wrong with the twists and shifts that were written after a topology's letter, or nothing.
std::string_view fault_in(char kind, const kernels::Seam& first, const kernels::Seam& second) {
  const int twists = (first.is_twisted ? 1 : 0) + (second.is_twisted ? 1 : 0);
  const int shifts = (first.shift != 0 ? 1 : 0) + (second.shift != 0 ? 1 : 0);
  if (kind == 'k' && twists != 1) return "a Klein bottle has a * after one of its sides, as in :K30*,20";
  if (kind == 'k' && (first.is_twisted ? second : first).shift != 0) return "only the side with the * can be shifted";
  if (kind != 'k' && twists > 0) return "only a Klein bottle (:K) has a *";
  if (kind != 'k' && kind != 't' && shifts > 0) return "only a torus or a Klein bottle can be shifted";
  return shifts > 1 ? "only one of its sides can be shifted" : "";
}

}  // namespace

std::string RuleString::text() const {
  if (x.size == 0 && y.size == 0) return body;
  if (seams.is_sphere) return fmt::format("{}:S{}", body, x.size);
  if (seams.horizontal.is_twisted && seams.vertical.is_twisted) return fmt::format("{}:C{},{}", body, x.size, y.size);
  const char joined = seams.horizontal.is_twisted || seams.vertical.is_twisted ? 'K' : 'T';
  return fmt::format("{}:{}{},{}", body, x.cyclic || y.cyclic ? joined : 'P', side_text(x.size, seams.horizontal),
                     side_text(y.size, seams.vertical));
}

void RuleString::check_seams() const {
  if (seams.are_plain()) return;
  if (x.size == 0 || y.size == 0) throw Error("a grid that is shifted or twisted cannot have a side of 0");
  if (seams.is_sphere && x.size != y.size) throw Error("a sphere's sides are equal, and not {} and {}", x.size, y.size);
  for (const auto& [seam, size] : {std::pair(seams.horizontal, x.size), std::pair(seams.vertical, y.size)}) {
    if (seam.is_twisted && seam.shift != 0 && size % 2 != 0)
      throw Error("a Klein bottle can be shifted only along an even side, and not {}", size);
  }
}

RuleString split_topology(std::string_view text) {
  const std::size_t colon = text.find(':');
  RuleString parts{std::string(trim(text.substr(0, colon)))};
  const std::string_view suffix = colon == std::string_view::npos ? "" : trim(text.substr(colon + 1));
  if (suffix.empty()) return parts;

  const char kind = lower_case(suffix)[0];
  const std::vector<std::string_view> sides = split(suffix.substr(1), ',');
  const auto first = read_side(sides.front());
  auto second = read_side(sides.back());
  if (!has_only({&kind, 1}, "ptkcs") || sides.size() > 2 || !first || !second)
    throw Error("the topology ':{}' is not :Pw,h, :Tw,h, :Kw*,h, :Cw,h or :Sw with sides of at most {}", suffix,
                longest_side);
  if (sides.size() == 1) second->second = {};
  if (const std::string_view fault = fault_in(kind, first->second, second->second); !fault.empty())
    throw Error("the topology ':{}' is faulty: {}", suffix, fault);

  parts.x = {first->first, kind != 'p'};
  parts.y = {second->first, kind != 'p'};
  parts.has_topology = true;
  parts.seams = {first->second, second->second, kind == 's'};
  if (kind == 'c') parts.seams.horizontal.is_twisted = parts.seams.vertical.is_twisted = true;
  parts.check_seams();
  return parts;
}

std::optional<Rule> parse_rule(std::string_view body) {
  std::string compact;
  std::copy_if(body.begin(), body.end(), std::back_inserter(compact), [](char c) { return !is_space(c); });
  const std::string lowered = lower_case(compact);
  try {
    Rule rule = parse_any_notation(compact, lowered);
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
