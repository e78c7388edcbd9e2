// Cells to read, a row at a time.
#pragma once

#include <functional>

#include "host/automata/row_format.hpp"

namespace biota::host::automata {

using dsl::cell::Box;

/// A place, or a distance.
struct Corner {
  i64 x = 0;
  i64 y = 0;
};

/// Receives a row in RowFormat.
using RowVisitor = std::function<void(i64 y, std::span<const u8> row)>;

class Rows {
 public:
  virtual ~Rows() = default;

  virtual const Shape& shape() const = 0;
  /// The rows `first` to `end` - 1, upward. The rim's rows may be among them.
  virtual void visit_rows(i64 first, i64 end, const RowVisitor& visit) = 0;
};

}  // namespace biota::host::automata
