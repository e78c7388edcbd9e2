// The state of a model that is a grid, as an array for each field.
#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

namespace biota::host::model {

/// Row i is y = first_y + i, and column j is x = first_x + j, as users count them.
struct FieldPlace {
  std::size_t rows = 0;
  std::size_t columns = 0;
  std::int64_t first_x = 0;
  std::int64_t first_y = 0;
};

/// Row by row: booleans, ints or floats.
using FieldValues = std::variant<std::vector<std::uint8_t>, std::vector<std::int32_t>, std::vector<double>>;

struct FieldBlock {
  FieldPlace place;
  FieldValues values;
};

/// A field is given by its place among the names.
class Fields {
 public:
  virtual ~Fields() = default;

  virtual std::vector<std::string> names() const = 0;
  /// As `read`, but with an empty list of the values' type.
  virtual FieldBlock outline(int field) = 0;
  /// The whole grid, or of an unbounded plane the box round its live cells.
  virtual FieldBlock read(int field) = 0;
  /// Throws a UsageError unless the values are of the field's type and lie within the grid.
  virtual void write(int field, const FieldPlace& place, const FieldValues& values) = 0;
};

}  // namespace biota::host::model
