// Whole numbers of any size, for the ages, populations and places that HashLife reaches.
#pragma once

#include <compare>
#include <concepts>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "kernels/platform.hpp"

namespace biota {

/// It wraps Boost's, whose header is too slow to compile wherever a count is passed on.
class BigInt {
 public:
  BigInt() : BigInt(0) {}
  template <std::integral Number>
  BigInt(Number number) : BigInt(static_cast<u64>(number), std::cmp_less(number, 0)) {}  // NOLINT(*-explicit-*)

  static BigInt power_of_two(int exponent) { return BigInt(1) << exponent; }

  std::string text() const;
  /// For people: the same while it is short, and otherwise as 1.268e+30.
  std::string brief() const;
  /// The nearest that is finite.
  f64 approximate() const;
  /// Nothing if it does not fit.
  std::optional<i64> small() const;

  /// These two are for a number that is not negative.
  int bit_width() const;
  u64 low_bits(int count) const;

  friend BigInt operator+(const BigInt& a, const BigInt& b);
  friend BigInt operator-(const BigInt& a, const BigInt& b);
  friend BigInt operator<<(const BigInt& a, int bits);
  friend std::strong_ordering operator<=>(const BigInt& a, const BigInt& b);
  friend bool operator==(const BigInt& a, const BigInt& b) { return std::is_eq(a <=> b); }
  BigInt& operator+=(const BigInt& other) { return *this = *this + other; }
  BigInt& operator-=(const BigInt& other) { return *this = *this - other; }

  friend std::optional<BigInt> parse_count(std::string_view text);

 private:
  struct Value;

  BigInt(u64 twos_complement, bool is_negative);
  explicit BigInt(Value value);

  std::shared_ptr<const Value> value_;
};

/// No count may be past 2 to this power, so that every place that a pattern can reach fits a double.
constexpr int largest_count_exponent = 1000;

/// A whole number as digits, as a power such as 2^30, or as 1e9 or 2.5e6. Nothing for other text, or past the limit.
std::optional<BigInt> parse_count(std::string_view text);

}  // namespace biota
