// The grid of an automaton and the fields of its cells, whatever language described them.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "dsl/cell/value.hpp"

namespace biota::dsl::cell {

/// A neighbour's place relative to a cell. x runs to the right and y upward.
struct Offset {
  i32 x = 0;
  i32 y = 0;

  friend auto operator<=>(const Offset&, const Offset&) = default;
};

/// The reach that covers two others.
inline Offset farthest(Offset a, Offset b) { return {std::max(a.x, b.x), std::max(a.y, b.y)}; }

/// Where and when a cell is. Its place is counted within the whole grid.
enum class Coordinate { x, y, generation };

/// Columns and rows from the first up to, but without, the second.
struct Box {
  i64 x0 = 0;
  i64 y0 = 0;
  i64 x1 = 0;
  i64 y1 = 0;

  bool is_empty() const { return x1 <= x0 || y1 <= y0; }
  i64 width() const { return is_empty() ? 0 : x1 - x0; }
  i64 height() const { return is_empty() ? 0 : y1 - y0; }
  /// In cells, which may be more than an integer holds.
  f64 area() const { return static_cast<f64>(width()) * static_cast<f64>(height()); }
  Box moved(i64 dx, i64 dy) const { return {x0 + dx, y0 + dy, x1 + dx, y1 + dy}; }
  Box grown(i64 dx, i64 dy) const { return {x0 - dx, y0 - dy, x1 + dx, y1 + dy}; }
  bool holds(const Box& other) const {
    return other.is_empty() || (x0 <= other.x0 && y0 <= other.y0 && other.x1 <= x1 && other.y1 <= y1);
  }

  /// The least that holds both.
  friend Box join(const Box& a, const Box& b) {
    if (a.is_empty() || b.is_empty()) return a.is_empty() ? b : a;
    return {std::min(a.x0, b.x0), std::min(a.y0, b.y0), std::max(a.x1, b.x1), std::max(a.y1, b.y1)};
  }
  /// What is in both.
  friend Box meet(const Box& a, const Box& b) {
    return {std::max(a.x0, b.x0), std::max(a.y0, b.y0), std::min(a.x1, b.x1), std::min(a.y1, b.y1)};
  }
};

struct Axis {
  i64 size = 1;
  bool cyclic = true;
  /// The cells beyond each end that can be read but never update. A cyclic axis has none.
  i64 rim = 0;

  i64 with_rim() const { return size + 2 * rim; }
  friend bool operator==(const Axis&, const Axis&) = default;
};

struct Field {
  std::string name;
  Type type = Type::boolean;
  Value initial;
  /// For an int that stands for a name: the name of each value, from 0.
  std::vector<std::string> labels;
};

/// A 1-D automaton has one cyclic row.
struct Shape {
  int dimensions = 2;
  Axis x;
  Axis y;
  std::vector<Field> fields;
  Precision precision = Precision::double_precision;

  bool is_single() const { return precision == Precision::single_precision; }
  i64 cells() const { return x.size * y.size; }
  int field_count() const { return static_cast<int>(fields.size()); }
};

}  // namespace biota::dsl::cell
