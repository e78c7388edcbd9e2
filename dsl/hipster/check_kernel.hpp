// Checks a `kernel` declaration, and works out its weights.
#pragma once

#include "dsl/hipster/check_expression.hpp"

namespace biota::dsl::hipster {

/// After an error it has no weights.
Program::Kernel check_kernel(Knowledge& known, const syntax::Kernel& kernel);

}  // namespace biota::dsl::hipster
