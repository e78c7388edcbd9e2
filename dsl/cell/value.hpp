// The values that cells hold and rules compute.
#pragma once

#include <compare>
#include <string>

#include "kernels/wide_float.hpp"

namespace biota::dsl::cell {

enum class Type : u8 { boolean, integer, real };

/// Of floats. A value in single precision is held as the double that equals it.
enum class Precision : u8 { double_precision, single_precision };

/// A value whose type is known from elsewhere. A boolean is the int 0 or 1. There is one NaN, so that values are
/// equal exactly when no program can tell them apart.
struct Value {
  u64 bits = 0;

  static Value of(bool value) { return {value ? 1U : 0U}; }
  static Value of(i32 value) { return {static_cast<u32>(value)}; }
  static Value of(f64 value) { return {kernels::bits_of(kernels::is_nan(value) ? kernels::not_a_number() : value)}; }

  bool as_bool() const { return bits != 0; }
  i32 as_int() const { return static_cast<i32>(bits); }
  f64 as_float() const { return kernels::from_bits(bits); }

  friend auto operator<=>(const Value&, const Value&) = default;
};

/// The nearest that the precision has. Other types than floats are left as they are.
Value rounded(Type type, Value value, Precision precision);

/// The name of the type in kernel source.
std::string_view kernel_type(Type type);

/// An exact literal in kernel source.
std::string kernel_literal(Type type, Value value);

}  // namespace biota::dsl::cell
