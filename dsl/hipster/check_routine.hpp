// Checks the statements of a function, updater, mapper or initialiser.
#pragma once

#include "dsl/hipster/check_expression.hpp"

namespace biota::dsl::hipster {

struct CheckedRoutine {
  Routine routine;
  Summary summary;
  /// Before any conversion to the routine's own type.
  bool returns_only_ints = false;
};

CheckedRoutine check_routine(Knowledge& known, const syntax::Routine& routine);

}  // namespace biota::dsl::hipster
