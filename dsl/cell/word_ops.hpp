// Int and boolean operations as gates, for operands too wide for a table.
#pragma once

#include "dsl/cell/adder.hpp"
#include "dsl/cell/range.hpp"

namespace biota::dsl::cell {

struct RangedWord {
  Word bits;
  const Range* range = nullptr;
};

/// `word` with the bits that its range makes redundant replaced by zeros or by copies of the sign.
Word trimmed(Word word, const Range& range);

/// Adds `factor` times the word, without its redundant bits.
void add_word(BitSum& sum, const RangedWord& word, u32 factor);

/// Whether `apply_to_words` can do this.
bool has_word_form(Op op, std::span<const Range* const> operands);

Word apply_to_words(Circuit& circuit, Op op, std::span<const RangedWord> operands);

}  // namespace biota::dsl::cell
