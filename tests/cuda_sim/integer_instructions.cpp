// Integer and predicate arithmetic.
#include <algorithm>
#include <functional>

#include "tests/cuda_sim/instruction_set.hpp"

namespace biota::cuda_sim {
namespace {

__extension__ using Int128 = __int128;
__extension__ using Unsigned128 = unsigned __int128;

template <class T>
constexpr u32 width = 8 * sizeof(T);

template <class T>
using Twice =
    std::conditional_t<std::is_signed_v<T>,
                       std::conditional_t<sizeof(T) == 2, i32, std::conditional_t<sizeof(T) == 4, i64, Int128>>,
                       std::conditional_t<sizeof(T) == 2, u32, std::conditional_t<sizeof(T) == 4, u64, Unsigned128>>>;

template <class T, class Operation>
T wrapping(T a, T b) {
  return static_cast<T>(Operation()(static_cast<u64>(a), static_cast<u64>(b)));
}
template <class T, class Comparison>
bool compare(T a, T b) {
  return Comparison()(a, b);
}

template <class T>
T negate(T a) {
  return wrapping<T, std::minus<>>(0, a);
}
template <class T>
T magnitude(T a) {
  return a < 0 ? negate(a) : a;
}
template <class T>
T complement(T a) {
  return static_cast<T>(~a);
}
template <class T>
T least(T a, T b) {
  return std::min(a, b);
}
template <class T>
T greatest(T a, T b) {
  return std::max(a, b);
}
template <class T>
T choose(T yes, T no, bool condition) {
  return condition ? yes : no;
}

template <class T>
Twice<T> wide_product(T a, T b) {
  return static_cast<Twice<T>>(a) * static_cast<Twice<T>>(b);
}
template <class T>
T high_product(T a, T b) {
  return static_cast<T>(wide_product(a, b) >> width<T>);
}
template <class T>
T multiply_add(T a, T b, T c) {
  return wrapping<T, std::plus<>>(wrapping<T, std::multiplies<>>(a, b), c);
}
template <class T>
Twice<T> wide_multiply_add(T a, T b, Twice<T> c) {
  return wrapping<Twice<T>, std::plus<>>(wide_product(a, b), c);
}

/// A GPU does not trap on a zero divisor. What it gives is unspecified, so here it is something conspicuous.
template <class T, class Operation>
T division(T a, T b) {
  return static_cast<T>(b == 0 ? 0xA5A5A5A5A5A5A5A5 : Operation()(static_cast<Twice<T>>(a), static_cast<Twice<T>>(b)));
}

/// Unlike on x86, a count past the width shifts everything out.
template <class T>
T shift_left(T a, u32 count) {
  return count >= width<T> ? 0 : static_cast<T>(static_cast<u64>(a) << count);
}
template <class T>
T shift_right(T a, u32 count) {
  return static_cast<T>(static_cast<Twice<T>>(a) >> std::min(count, width<T>));
}

template <class T>
T field_mask(u32 position, u32 length) {
  return shift_left(complement(shift_left(complement<T>(0), length & 0xFF)), position & 0xFF);
}
template <class T>
T insert_field(T field, T into, u32 position, u32 length) {
  const T mask = field_mask<T>(position, length);
  return (into & ~mask) | (shift_left(field, position & 0xFF) & mask);
}
template <class T>
T extract_field(T from, u32 position, u32 length) {
  if ((length & 0xFF) == 0) return 0;
  const u32 spare = width<T> - std::min(length & 0xFF, width<T>);
  return shift_right(shift_left(shift_right(from, position & 0xFF), spare), spare);
}

template <class T>
u32 count_ones(T a) {
  return std::popcount(a);
}
template <class T>
u32 leading_zeros(T a) {
  return std::countl_zero(a);
}
template <class T>
T reversed(T a) {
  T result = 0;
  for (u32 bit = 0; bit < width<T>; ++bit) result = result << 1 | (a >> bit & 1);
  return result;
}

template <bool left, bool wrap>
u32 funnel_shift(u32 low, u32 high, u32 count) {
  const u64 pair = u64{high} << 32 | low;
  const u32 distance = wrap ? count % 32 : std::min(count, 32U);
  return left ? pair << distance >> 32 : pair >> distance;
}

u32 lookup_logic(u32 a, u32 b, u32 c, u32 table) {
  const auto row = [&](u32 index) { return 0 - (table >> index & 1); };
  const auto pick = [](u32 by, u32 yes, u32 no) { return no ^ (by & (yes ^ no)); };
  return pick(a, pick(b, pick(c, row(7), row(6)), pick(c, row(5), row(4))),
              pick(b, pick(c, row(3), row(2)), pick(c, row(1), row(0))));
}

u32 permute_bytes(u32 a, u32 b, u32 selectors) {
  u32 result = 0;
  for (u32 i = 0; i < 4; ++i) {
    const u32 selector = selectors >> 4 * i;
    const u32 byte = (u64{b} << 32 | a) >> 8 * (selector & 7) & 0xFF;
    result |= ((selector & 8) != 0 ? (byte >> 7) * 0xFF : byte) << 8 * i;
  }
  return result;
}

template <class Half>
Twice<Half> pack(Half low, Half high) {
  return static_cast<Twice<Half>>(high) << width<Half> | low;
}

template <class Half>
void unpack(Thread& thread, const Instruction& instruction) {
  const auto whole = thread.get<Twice<Half>>(instruction.operands[2]);
  thread.set(instruction.operands[0], static_cast<Half>(whole));
  thread.set(instruction.operands[1], static_cast<Half>(whole >> width<Half>));
}

template <class To, class From>
To convert(From value) {
  return static_cast<To>(value);
}

template <class To, class... From>
void add_conversions_from(InstructionSet& set) {
  (Pure<convert<To, From>>::add(set, "cvt." + type_name<To>() + "." + type_name<From>()), ...);
}

template <class... Types>
void add_conversions(InstructionSet& set) {
  (add_conversions_from<Types, Types...>(set), ...);
}

/// What a type has whether it is signed, unsigned or just bits.
template <class T>
void add_common(InstructionSet& set, const std::string& type) {
  Pure<unchanged<T>>::add(set, "mov." + type);
  Pure<choose<T>>::add(set, "selp." + type);
  Pure<shift_right<T>>::add(set, "shr." + type);
  Pure<compare<T, std::equal_to<>>>::add(set, "setp.eq." + type);
  Pure<compare<T, std::not_equal_to<>>>::add(set, "setp.ne." + type);
}

template <class T>
void add_arithmetic(InstructionSet& set) {
  const std::string type = type_name<T>();
  add_common<T>(set, type);
  Pure<wrapping<T, std::plus<>>>::add(set, "add." + type);
  Pure<wrapping<T, std::minus<>>>::add(set, "sub." + type);
  Pure<wrapping<T, std::multiplies<>>>::add(set, "mul.lo." + type);
  Pure<high_product<T>>::add(set, "mul.hi." + type);
  Pure<multiply_add<T>>::add(set, "mad.lo." + type);
  Pure<division<T, std::divides<>>>::add(set, "div." + type);
  Pure<division<T, std::modulus<>>>::add(set, "rem." + type);
  Pure<least<T>>::add(set, "min." + type);
  Pure<greatest<T>>::add(set, "max." + type);
  Pure<compare<T, std::less<>>>::add(set, "setp.lt." + type);
  Pure<compare<T, std::less_equal<>>>::add(set, "setp.le." + type);
  Pure<compare<T, std::greater<>>>::add(set, "setp.gt." + type);
  Pure<compare<T, std::greater_equal<>>>::add(set, "setp.ge." + type);
  if constexpr (sizeof(T) < 8) {
    Pure<wide_product<T>>::add(set, "mul.wide." + type);
    Pure<wide_multiply_add<T>>::add(set, "mad.wide." + type);
  }
  if constexpr (sizeof(T) > 2) Pure<extract_field<T>>::add(set, "bfe." + type);
  if constexpr (std::is_signed_v<T>) {
    Pure<negate<T>>::add(set, "neg." + type);
    Pure<magnitude<T>>::add(set, "abs." + type);
  }
}

template <class T>
void add_logic(InstructionSet& set, const std::string& type) {
  Pure<wrapping<T, std::bit_and<>>>::add(set, "and." + type);
  Pure<wrapping<T, std::bit_or<>>>::add(set, "or." + type);
  Pure<wrapping<T, std::bit_xor<>>>::add(set, "xor." + type);
}

template <class T>
void add_width(InstructionSet& set) {
  const std::string type = bits_name<T>();
  add_arithmetic<T>(set);
  add_arithmetic<std::make_signed_t<T>>(set);
  add_common<T>(set, type);
  add_logic<T>(set, type);
  Pure<complement<T>>::add(set, "not." + type);
  Pure<shift_left<T>>::add(set, "shl." + type);
  if constexpr (sizeof(T) > 2) {
    Pure<insert_field<T>>::add(set, "bfi." + type);
    Pure<count_ones<T>>::add(set, "popc." + type);
    Pure<leading_zeros<T>>::add(set, "clz." + type);
    Pure<reversed<T>>::add(set, "brev." + type);
  }
  if constexpr (sizeof(T) < 8) {
    Pure<pack<T>>::add(set, "mov." + bits_name<Twice<T>>());
    set[{"unpack." + bits_name<Twice<T>>(), 3}] = unpack<T>;
  }
}

bool is_false(bool predicate) { return !predicate; }

/// The two halves of `a` times two bytes of `b`, from `first_byte`, added to `c`.
template <class Half, class Byte, int first_byte>
u32 dot_of_halves(u32 a, u32 b, u32 c) {
  const auto product = [&](int i) {
    return static_cast<u32>(static_cast<Half>(a >> 16 * i) * static_cast<Byte>(b >> 8 * (first_byte + i)));
  };
  return c + product(0) + product(1);
}

template <class Half, class Byte>
void add_dots_of_halves(InstructionSet& set, const std::string& types) {
  Pure<dot_of_halves<Half, Byte, 0>>::add(set, "dp2a.lo." + types);
  Pure<dot_of_halves<Half, Byte, 2>>::add(set, "dp2a.hi." + types);
}

}  // namespace

void add_integer_instructions(InstructionSet& set) {
  add_dots_of_halves<u16, u8>(set, "u32.u32");
  add_dots_of_halves<u16, i8>(set, "u32.s32");
  add_dots_of_halves<i16, u8>(set, "s32.u32");
  add_dots_of_halves<i16, i8>(set, "s32.s32");
  add_width<u16>(set);
  add_width<u32>(set);
  add_width<u64>(set);
  add_conversions<u8, i8, u16, i16, u32, i32, u64, i64>(set);
  add_logic<bool>(set, "pred");
  Pure<unchanged<bool>>::add(set, "mov.pred");
  Pure<is_false>::add(set, "not.pred");
  Pure<funnel_shift<true, true>>::add(set, "shf.l.wrap.b32");
  Pure<funnel_shift<false, true>>::add(set, "shf.r.wrap.b32");
  Pure<funnel_shift<true, false>>::add(set, "shf.l.clamp.b32");
  Pure<funnel_shift<false, false>>::add(set, "shf.r.clamp.b32");
  Pure<lookup_logic>::add(set, "lop3.b32");
  Pure<permute_bytes>::add(set, "prmt.b32");
}

}  // namespace biota::cuda_sim
