// The set of values that a field or a node can take, or a superset of it.
#pragma once

#include <optional>
#include <vector>

#include "dsl/cell/op.hpp"

namespace biota::dsl::cell {

/// A few values are listed. More are an interval, or any float at all.
class Range {
 public:
  static constexpr std::size_t max_ints = 256;
  static constexpr std::size_t max_floats = 128;

  static Range any(Type type);
  /// `values` is not empty, and may be in any order and have repeats.
  static Range of(Type type, std::vector<Value> values);
  /// Any int, if the bounds are not ints.
  static Range between(i64 low, i64 high);
  /// Any float, unless both are finite. Only a node has such a range: `join` forgets the bounds.
  static Range floats_between(f64 low, f64 high);

  Type type() const { return type_; }
  bool is_listed() const { return !values_.empty(); }
  /// In increasing order, for ints and booleans.
  const std::vector<Value>& values() const { return values_; }
  i64 low() const { return low_; }
  i64 high() const { return high_; }

  /// Of an int or float that is sure to be finite.
  std::optional<std::pair<f64, f64>> bounds() const;

  bool contains(Value value) const;
  /// The bits of an int or boolean in two's complement, without a sign bit if it cannot be negative.
  int width() const;

  friend bool operator==(const Range&, const Range&) = default;

 private:
  Range(Type type, i64 low, i64 high) : type_(type), low_(low), high_(high) {}

  Type type_;
  i64 low_;
  i64 high_;
  std::vector<Value> values_;
  std::optional<std::pair<f64, f64>> float_bounds_;
};

Range join(const Range& a, const Range& b);

/// The range of an operation other than `select`.
Range result_range(Op op, std::span<const Range* const> operands);

}  // namespace biota::dsl::cell
