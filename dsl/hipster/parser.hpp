// Source text to syntax tree.
#pragma once

#include "base/diagnostics.hpp"
#include "dsl/hipster/syntax.hpp"

namespace biota::dsl::hipster {

/// Parses the diagnostics' source, going on after errors to find more. The tree is whole only if there were none.
syntax::File parse(Diagnostics& diagnostics);

/// Whether the text has the keywords of a Hipster program, however faulty.
bool looks_like_hipster(const Source& source);

}  // namespace biota::dsl::hipster
