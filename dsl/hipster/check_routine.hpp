// Checks the statements of a function, updater, mapper or initialiser.
#pragma once

#include "dsl/hipster/check_expression.hpp"

namespace biota::dsl::hipster {

struct CheckedRoutine {
  Routine routine;
  Summary summary;
};

CheckedRoutine check_routine(Knowledge& known, const syntax::Routine& routine);

}  // namespace biota::dsl::hipster
