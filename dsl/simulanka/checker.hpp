// From the text of a Simulanka file to a checked program.
#pragma once

#include "base/diagnostics.hpp"
#include "base/settings.hpp"
#include "dsl/simulanka/program.hpp"

namespace biota::dsl::simulanka {

/// Throws a SourceError with all the errors that it finds.
Program check_program(const Source& source, const Settings& settings, const WarningSink& warn);

}  // namespace biota::dsl::simulanka
