// The grid of an automaton and the fields of its cells, whatever language described them.
#pragma once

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

  i64 cells() const { return x.size * y.size; }
  int field_count() const { return static_cast<int>(fields.size()); }
};

}  // namespace biota::dsl::cell
