// Parses the blocks of a Simulanka file.
#pragma once

#include "base/diagnostics.hpp"
#include "dsl/simulanka/syntax.hpp"

namespace biota::dsl::simulanka {

bool looks_like_simulanka(const Source& source);

/// The result is whole only if no error was reported.
Syntax parse_file(Diagnostics& diagnostics);

}  // namespace biota::dsl::simulanka
