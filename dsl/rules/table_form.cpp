#include "dsl/rules/table_form.hpp"

#include <bit>

namespace biota::dsl::rules {
namespace {

/// By twice the count, plus one for a live cell. Nothing if the rule tells apart neighbours that are as many.
std::optional<std::bitset<512>> table_by_count(const MapRule& rule) {
  std::bitset<512> table;
  std::bitset<512> known;
  for (u32 block = 0; block < 512; ++block) {
    const u32 entry = 2 * std::popcount(block & rule.neighbours) + (block >> MapRule::centre_bit & 1);
    if (known[entry] && table[entry] != rule.lives[block]) return std::nullopt;
    known[entry] = true;
    table[entry] = rule.lives[block];
  }
  return table;
}

}  // namespace

TableForm table_form_of(const MapRule& rule) {
  const std::optional<std::bitset<512>> by_count = table_by_count(rule);
  TableForm form{by_count.has_value(), by_count.value_or(rule.lives)};
  for (int input = 1; input < form.size(); input *= 2) {
    for (int entry = 0; entry < form.size(); ++entry) {
      if ((entry & input) != 0 && form.coefficients[entry - input]) form.coefficients.flip(entry);
    }
  }
  return form;
}

}  // namespace biota::dsl::rules
