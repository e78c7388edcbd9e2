// Layout gives each property its columns in a world, which is stored as one array for each column.
//
// A property gets a second copy only if a routine writes it while others must still read the old value.
#pragma once

#include "dsl/simulanka/program.hpp"

namespace biota::dsl::simulanka {

struct Layout {
  /// By property. One of type `any` has its kinds in the column after.
  std::vector<int> column;
  /// Where a routine keeps its own writes while others must still see the old value. Otherwise as `column`.
  std::vector<int> own_column;
  /// With the two of the look-up table's chains, if there is one.
  int columns = 0;
  bool looks_up = false;
  bool uses_arena = false;
  bool prints = false;
  bool is_buffered = false;
};

Layout lay_out(const Program& program);

}  // namespace biota::dsl::simulanka
