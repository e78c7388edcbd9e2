// The individuals of a model that has them, as a table with a row for each.
#pragma once

#include <variant>

#include "host/model/arguments.hpp"

namespace biota::host::model {

struct IntColumn {
  /// Row by row.
  std::vector<i64> values;
  /// How many each row has, or 0 for one that is not in a list.
  std::size_t width = 0;
  /// If the ints stand for names: the name of each, from 0.
  std::vector<std::string> labels;
};

using ByteStrings = std::vector<std::vector<u8>>;

/// A Json is a list, with a value of any kind for each row.
using Column = std::variant<IntColumn, ByteStrings, Json>;

/// The columns in their order, by name.
using Columns = std::vector<std::pair<std::string, Column>>;

class Population {
 public:
  /// What a column must hold to be written: 32-bit ints or unsigned 64-bit ids, in an IntColumn; or ByteStrings.
  enum class Form { ints, ids, byte_strings };

  virtual ~Population() = default;

  virtual Columns read() = 0;
  /// The columns that `write` needs, in order. If there are none, it takes any columns, each as a Json.
  virtual std::vector<std::pair<std::string, Form>> written_columns() const { return {}; }
  /// Throws a UsageError if the model cannot take them, and nothing has changed.
  virtual void write(const Columns& columns) = 0;
};

}  // namespace biota::host::model
