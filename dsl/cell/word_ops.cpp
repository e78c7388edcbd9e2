#include "dsl/cell/word_ops.hpp"

#include <algorithm>
#include <bit>
#include <stdexcept>

namespace biota::dsl::cell {
namespace {

Word boolean_word(Signal signal) { return {signal}; }

Word bitwise(Circuit& circuit, u8 table, const Word& a, const Word& b, Signal c = {}) {
  Word result;
  for (std::size_t i = 0; i < result.size(); ++i) result[i] = circuit.gate(table, a[i], b[i], c);
  return result;
}

Word choose(Circuit& circuit, Signal condition, const Word& yes, const Word& no) {
  return bitwise(circuit, (tables::c & tables::a) | (~tables::c & tables::b), yes, no, condition);
}

Signal equal(Circuit& circuit, const RangedWord& a, const RangedWord& b) {
  Signal same = Signal::constant(true);
  for (int i = 0; i < join(*a.range, *b.range).width(); ++i) {
    same = circuit.gate(~(tables::a ^ tables::b) & tables::c, a.bits[i], b.bits[i], same);
  }
  return same;
}

/// The borrow out of a - b. A sign bit counts the other way round.
Signal less(Circuit& circuit, const RangedWord& a, const RangedWord& b) {
  const Range both = join(*a.range, *b.range);
  Signal borrow = Signal::constant(false);
  for (int i = 0; i < both.width(); ++i) {
    const bool sign = both.low() < 0 && i == both.width() - 1;
    borrow = circuit.gate(tables::majority, sign ? a.bits[i] : !a.bits[i], sign ? !b.bits[i] : b.bits[i], borrow);
  }
  return borrow;
}

/// Bit i of the result is bit i + `by` of the word.
Word shifted_down(const Word& word, int by) {
  Word result;
  for (int i = std::max(0, -by); i < std::min(32, 32 - by); ++i) result[i] = word[i + by];
  return result;
}

Word barrel_shift(Circuit& circuit, Word word, const Word& count, int direction) {
  for (int bit = 0; bit < 5; ++bit)
    word = choose(circuit, count[bit], shifted_down(word, direction * (1 << bit)), word);
  return word;
}

Word product(Circuit& circuit, const RangedWord& a, const RangedWord& b) {
  BitSum sum;
  for (int i = 0; i < b.range->width(); ++i) {
    const bool sign = b.range->low() < 0 && i == b.range->width() - 1;
    add_word(sum, {choose(circuit, b.bits[i], a.bits, {}), a.range}, sign ? 0 - (1U << i) : 1U << i);
  }
  return sum.to_word(circuit);
}

Word magnitude(Circuit& circuit, const RangedWord& a) {
  BitSum negated;
  add_word(negated, a, ~0U);
  return choose(circuit, a.bits[31], negated.to_word(circuit), a.bits);
}

/// Modulo 2^`bits`. It is the low bits, less the modulus if the word is negative and they are not all 0.
Word low_remainder(Circuit& circuit, Word word, int bits) {
  Signal any = Signal::constant(false);
  for (int i = 0; i < bits; ++i) any = circuit.either(any, word[i]);
  std::fill(word.begin() + bits, word.end(), circuit.both(word[31], any));
  return word;
}

}  // namespace

Word trimmed(Word word, const Range& range) {
  const Signal fill = range.low() < 0 ? word[range.width() - 1] : Signal::constant(false);
  std::fill(word.begin() + range.width(), word.end(), fill);
  return word;
}

void add_word(BitSum& sum, const RangedWord& word, u32 factor) {
  const int width = word.range->width();
  for (int i = 0; i < width; ++i) {
    sum.add(word.bits[i], word.range->low() < 0 && i == width - 1 ? 0 - (factor << i) : factor << i);
  }
}

bool has_word_form(Op op, std::span<const Range* const> operands) {
  if (std::any_of(operands.begin(), operands.end(), [](const Range* r) { return r->type() == Type::real; }))
    return false;
  if (op == Op::divide || op == Op::remainder) {
    const Range& divisor = *operands[1];
    return (op == Op::remainder || operands[0]->low() >= 0) && divisor.low() == divisor.high() && divisor.low() > 0 &&
           std::has_single_bit(static_cast<u64>(divisor.low()));
  }
  return op != Op::rgb && op != Op::to_float;
}

Word apply_to_words(Circuit& circuit, Op op, std::span<const RangedWord> operands) {
  const RangedWord& a = operands.front();
  const RangedWord& b = operands.back();
  switch (op) {
    case Op::logical_not: return boolean_word(!a.bits[0]);
    case Op::logical_and:
    case Op::bit_and: return bitwise(circuit, tables::a & tables::b, a.bits, b.bits);
    case Op::logical_or:
    case Op::bit_or: return bitwise(circuit, tables::a | tables::b, a.bits, b.bits);
    case Op::bit_xor: return bitwise(circuit, tables::a ^ tables::b, a.bits, b.bits);
    case Op::bit_not: return bitwise(circuit, static_cast<u8>(~tables::a), a.bits, a.bits);
    case Op::equal: return boolean_word(equal(circuit, a, b));
    case Op::less: return boolean_word(less(circuit, a, b));
    case Op::select: return choose(circuit, a.bits[0], operands[1].bits, b.bits);
    case Op::min: return choose(circuit, less(circuit, b, a), b.bits, a.bits);
    case Op::max: return choose(circuit, less(circuit, a, b), b.bits, a.bits);
    case Op::abs: return magnitude(circuit, a);
    case Op::multiply: return product(circuit, a, b);
    case Op::shift_left: return barrel_shift(circuit, a.bits, b.bits, -1);
    case Op::shift_right: return barrel_shift(circuit, a.bits, b.bits, 1);
    case Op::divide: return shifted_down(a.bits, std::countr_zero(static_cast<u64>(b.range->low())));
    case Op::remainder: return low_remainder(circuit, a.bits, std::countr_zero(static_cast<u64>(b.range->low())));
    default: throw std::logic_error("no word form of " + std::string(info(op).name));
  }
}

}  // namespace biota::dsl::cell
