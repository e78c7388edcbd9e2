// A genome beside an earlier one, line by line, with the rules that do nothing marked.
#pragma once

#include "dsl/critter/critter_file.hpp"

namespace biota::dsl::critter {

struct DiffLine {
  /// `never_fires` is known from the rules themselves, and `has_not_fired` from what their bearers have done.
  enum class Use { fires, has_not_fired, never_fires };

  /// A space if both have it, '-' if only the earlier does, and '+' if only the later.
  char change = ' ';
  std::string text;
  Use use = Use::fires;
};

/// The inherited attributes, and then the rules. `fired` has the `rule_bit` of each of the later's rules that has
/// fired.
std::vector<DiffLine> genome_diff(const CritterFile& earlier, const CritterFile& later, u64 fired, Dialect dialect);

/// A few words, or none for a rule that fires.
std::string_view remark_on(DiffLine::Use use);

}  // namespace biota::dsl::critter
