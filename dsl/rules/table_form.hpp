// The table of a rule on a 3 x 3 block, as the coefficients of a polynomial over bits.
//
// The next state is the exclusive or of products of the inputs, one for each coefficient that is set. Worked out an
// input at a time, that takes two instructions for each coefficient, where choosing among a table's entries takes
// three.
#pragma once

#include "dsl/rules/rule.hpp"

namespace biota::dsl::rules {

struct TableForm {
  /// If the rule only counts its neighbours, the inputs are the cell and the low three bits of the count, and two more
  /// coefficients are for a count of eight. Otherwise they are the nine cells.
  bool counts = false;
  /// Bit i of a coefficient's number says whether its product has input i.
  std::bitset<512> coefficients;

  static constexpr int counting_inputs = 4;
  int size() const { return counts ? (1 << counting_inputs) + 2 : 512; }
};

TableForm table_form_of(const MapRule& rule);

}  // namespace biota::dsl::rules
