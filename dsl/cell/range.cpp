#include "dsl/cell/range.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

namespace biota::dsl::cell {
namespace {

constexpr i64 lowest_int = std::numeric_limits<i32>::min();
constexpr i64 highest_int = std::numeric_limits<i32>::max();

/// Orders ints by value and floats in some fixed way.
bool comes_before(Value a, Value b) { return (a.bits ^ 0x80000000) < (b.bits ^ 0x80000000); }

Range hull(std::initializer_list<i64> points) { return Range::between(std::min(points), std::max(points)); }

i64 magnitude(const Range& range) { return std::max(-range.low(), range.high()); }

Range truth(bool always, bool never) {
  return always || never ? Range::of(Type::boolean, {Value::of(always)}) : Range::any(Type::boolean);
}

Range quotient_range(const Range& a, const Range& b) {
  if (b.low() > 0) return hull({a.low() / b.low(), a.high() / b.low(), a.low() / b.high(), a.high() / b.high()});
  return Range::between(a.low() >= 0 && b.low() >= 0 ? 0 : -magnitude(a), magnitude(a));
}

Range remainder_range(const Range& a, const Range& b) {
  const i64 most = std::max<i64>(magnitude(b) - 1, 0);
  return Range::between(std::clamp<i64>(a.low(), -most, 0), std::clamp<i64>(a.high(), 0, most));
}

Range bitwise_range(Op op, const Range& a, const Range& b) {
  const auto most = [](const Range& range) { return range.low() >= 0 ? range.high() : highest_int; };
  if (op == Op::bit_and && (a.low() >= 0 || b.low() >= 0)) return Range::between(0, std::min(most(a), most(b)));
  if (a.low() < 0 || b.low() < 0) return Range::any(Type::integer);
  return Range::between(0, (i64{1} << std::max(a.width(), b.width())) - 1);
}

Range shift_range(Op op, const Range& a, const Range& count) {
  if (count.low() != count.high()) {
    return op == Op::shift_right && a.low() >= 0 ? Range::between(0, a.high()) : Range::any(Type::integer);
  }
  const i64 factor = i64{1} << (count.low() & 31);
  if (op == Op::shift_left) return Range::between(a.low() * factor, a.high() * factor);
  return a.low() >= 0 ? Range::between(a.low() / factor, a.high() / factor) : Range::between(0, 0xFFFFFFFF / factor);
}

/// For an operation that never turns back as one operand grows. Its extremes are at the corners, since rounding keeps
/// the order. So `floor(noise() * 4.0)` is known to be from 0 to 3.
Range monotone_range(Op op, const Range& a, const Range& b) {
  const Type type = info(op).result;
  const auto first = a.bounds();
  const auto second = b.bounds();
  if (!first || !second) return Range::any(type);
  if (op == Op::to_float) return Range::floats_between(first->first, first->second);
  if (op == Op::to_single)
    return Range::floats_between(static_cast<f32>(first->first), static_cast<f32>(first->second));
  if (on_doubles(op) == Op::float_divide && second->first <= 0 && second->second >= 0) return Range::any(type);
  std::vector<f64> corners;
  for (const f64 x : {first->first, first->second}) {
    for (const f64 y : {second->first, second->second}) {
      const Value result = compute(op, {Value::of(x), Value::of(y)});
      corners.push_back(type == Type::real ? result.as_float() : result.as_int());
    }
  }
  const auto [low, high] = std::ranges::minmax(corners);
  return type == Type::real ? Range::floats_between(low, high)
                            : Range::between(static_cast<i64>(low), static_cast<i64>(high));
}

Range interval_range(Op op, const Range& a, const Range& b) {
  switch (op) {
    case Op::equal: return truth(false, a.high() < b.low() || b.high() < a.low());
    case Op::less: return truth(a.high() < b.low(), a.low() >= b.high());
    case Op::add: return Range::between(a.low() + b.low(), a.high() + b.high());
    case Op::subtract: return Range::between(a.low() - b.high(), a.high() - b.low());
    case Op::multiply: return hull({a.low() * b.low(), a.low() * b.high(), a.high() * b.low(), a.high() * b.high()});
    case Op::divide: return quotient_range(a, b);
    case Op::remainder: return remainder_range(a, b);
    case Op::negate: return Range::between(-a.high(), -a.low());
    case Op::abs: return Range::between(0, magnitude(a));
    case Op::min: return Range::between(std::min(a.low(), b.low()), std::min(a.high(), b.high()));
    case Op::max: return Range::between(std::max(a.low(), b.low()), std::max(a.high(), b.high()));
    case Op::bit_and:
    case Op::bit_or:
    case Op::bit_xor: return bitwise_range(op, a, b);
    case Op::bit_not: return Range::between(~a.high(), ~a.low());
    case Op::shift_left:
    case Op::shift_right: return shift_range(op, a, b);
    case Op::rgb: return Range::between(0, 0xFFFFFF);
    default: return is_monotone(op) ? monotone_range(op, a, b) : Range::any(info(op).result);
  }
}

}  // namespace

Range Range::any(Type type) {
  return type == Type::boolean ? of(type, {Value::of(false), Value::of(true)}) : Range(type, lowest_int, highest_int);
}

Range Range::of(Type type, std::vector<Value> values) {
  std::sort(values.begin(), values.end(), comes_before);
  values.erase(std::unique(values.begin(), values.end()), values.end());
  const bool is_real = type == Type::real;
  Range range = is_real ? any(type) : Range(type, values.front().as_int(), values.back().as_int());
  if (values.size() <= (is_real ? max_floats : max_ints)) range.values_ = std::move(values);
  return range;
}

Range Range::between(i64 low, i64 high) {
  if (low < lowest_int || high > highest_int) return any(Type::integer);
  Range range(Type::integer, low, high);
  if (high - low < static_cast<i64>(max_ints)) {
    for (i64 value = low; value <= high; ++value) range.values_.push_back(Value::of(static_cast<i32>(value)));
  }
  return range;
}

Range Range::floats_between(f64 low, f64 high) {
  Range range = any(Type::real);
  if (std::isfinite(low) && std::isfinite(high)) range.float_bounds_ = {low, high};
  return range;
}

std::optional<std::pair<f64, f64>> Range::bounds() const {
  if (type_ != Type::real) return std::pair(static_cast<f64>(low_), static_cast<f64>(high_));
  if (!is_listed()) return float_bounds_;
  if (!std::ranges::all_of(values_, [](Value value) { return std::isfinite(value.as_float()); })) return std::nullopt;
  const auto [low, high] = std::ranges::minmax(values_, {}, &Value::as_float);
  return std::pair(low.as_float(), high.as_float());
}

bool Range::contains(Value value) const {
  if (is_listed()) return std::binary_search(values_.begin(), values_.end(), value, comes_before);
  return type_ == Type::real || (value.as_int() >= low_ && value.as_int() <= high_);
}

int Range::width() const {
  const auto bits = [](i64 x) { return static_cast<int>(std::bit_width(static_cast<u64>(x < 0 ? ~x : x))); };
  return low_ >= 0 ? bits(high_) : std::max(bits(low_), bits(high_)) + 1;
}

Range join(const Range& a, const Range& b) {
  if (a.is_listed() && b.is_listed()) {
    std::vector<Value> values = a.values();
    values.insert(values.end(), b.values().begin(), b.values().end());
    return Range::of(a.type(), std::move(values));
  }
  if (a.type() == Type::real) return Range::any(Type::real);
  return Range::between(std::min(a.low(), b.low()), std::max(a.high(), b.high()));
}

Range result_range(Op op, std::span<const Range* const> operands) {
  constexpr std::size_t most_combinations = 512;
  std::size_t combinations = 1;
  for (const Range* operand : operands) combinations *= operand->values().size();
  if (combinations == 0 || combinations > most_combinations) {
    return interval_range(op, *operands.front(), *operands.back());
  }
  std::vector<Value> results(combinations);
  for (std::size_t combination = 0; combination < combinations; ++combination) {
    Operands values;
    std::size_t rest = combination;
    for (std::size_t i = 0; i < operands.size(); ++i) {
      values[i] = operands[i]->values()[rest % operands[i]->values().size()];
      rest /= operands[i]->values().size();
    }
    results[combination] = compute(op, values);
  }
  return Range::of(info(op).result, std::move(results));
}

}  // namespace biota::dsl::cell
