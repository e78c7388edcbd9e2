#include "base/big_int.hpp"

#include <fmt/format.h>

#include <boost/multiprecision/cpp_int.hpp>
#include <limits>

#include "base/text.hpp"

namespace biota {
namespace {

using Number = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>, boost::multiprecision::et_off>;

/// More than any count within the limit has, so that a hostile file cannot make the arithmetic slow.
constexpr std::size_t most_digits = 400;

std::optional<Number> read_digits(std::string_view digits) {
  if (digits.empty() || digits.size() > most_digits || !has_only(digits, "0123456789")) return std::nullopt;
  Number number = 0;
  for (const char digit : digits) number = number * 10 + (digit - '0');
  return number;
}

std::optional<Number> read_power(std::string_view base, std::string_view exponent) {
  const std::optional<Number> number = read_digits(base);
  const std::optional<u32> times = parse_number<u32>(exponent);
  if (!number || !times || *times > largest_count_exponent) return std::nullopt;
  return pow(*number, *times);
}

std::optional<Number> read_scientific(std::string_view mantissa, std::string_view exponent) {
  const std::size_t point = mantissa.find('.');
  const std::string_view fraction = point == std::string_view::npos ? "" : mantissa.substr(point + 1);
  const std::optional<Number> digits = read_digits(std::string(mantissa.substr(0, point)).append(fraction));
  const std::optional<Number> scale = read_power("10", exponent.substr(exponent.starts_with('+') ? 1 : 0));
  if (!digits || !scale) return std::nullopt;
  const Number divisor = pow(Number(10), static_cast<unsigned>(fraction.size()));
  if (*digits * *scale % divisor != 0) return std::nullopt;
  return *digits * *scale / divisor;
}

}  // namespace

struct BigInt::Value {
  Number number;
};

BigInt::BigInt(Value value) : value_(std::make_shared<const Value>(std::move(value))) {}
BigInt::BigInt(u64 twos_complement, bool is_negative)
    : BigInt(Value{is_negative ? Number(static_cast<i64>(twos_complement)) : Number(twos_complement)}) {}

std::string BigInt::text() const { return value_->number.str(); }

std::string BigInt::brief() const {
  constexpr int short_bits = 50;
  return bit_width() <= short_bits ? text() : fmt::format("{:.4g}", approximate());
}

f64 BigInt::approximate() const {
  constexpr f64 largest = std::numeric_limits<f64>::max();
  return std::clamp(value_->number.convert_to<f64>(), -largest, largest);
}

std::optional<i64> BigInt::small() const {
  const Number& number = value_->number;
  if (number < std::numeric_limits<i64>::min() || number > std::numeric_limits<i64>::max()) return std::nullopt;
  return number.convert_to<i64>();
}

int BigInt::bit_width() const { return value_->number == 0 ? 0 : static_cast<int>(msb(value_->number)) + 1; }
u64 BigInt::low_bits(int count) const { return (value_->number & ((Number(1) << count) - 1)).convert_to<u64>(); }

BigInt operator+(const BigInt& a, const BigInt& b) {
  return BigInt(BigInt::Value{a.value_->number + b.value_->number});
}
BigInt operator-(const BigInt& a, const BigInt& b) {
  return BigInt(BigInt::Value{a.value_->number - b.value_->number});
}
BigInt operator<<(const BigInt& a, int bits) { return BigInt(BigInt::Value{a.value_->number << bits}); }

std::strong_ordering operator<=>(const BigInt& a, const BigInt& b) {
  return a.value_->number.compare(b.value_->number) <=> 0;
}

std::optional<BigInt> parse_count(std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  const std::size_t mark = text.find_first_of("^eE");
  std::optional<Number> number;
  if (mark == std::string_view::npos) {
    number = read_digits(text);
  } else {
    number = (text[mark] == '^' ? read_power : read_scientific)(text.substr(0, mark), text.substr(mark + 1));
  }
  if (!number || *number > Number(1) << largest_count_exponent) return std::nullopt;
  return BigInt(BigInt::Value{std::move(*number)});
}

}  // namespace biota
