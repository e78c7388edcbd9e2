// The keys of ENVIRONMENT and EVOLVE, and `--set`.
#pragma once

#include "base/diagnostics.hpp"
#include "base/settings.hpp"
#include "dsl/simulanka/program.hpp"
#include "dsl/simulanka/syntax.hpp"

namespace biota::dsl::simulanka {

/// Constants as parsed, by their names in ENVIRONMENT.
using Keys = std::map<std::string, Parsed>;

/// Sets the program's numbers. Throws an Error for a bad setting.
Keys configure(const Syntax& syntax, const Settings& settings, Program& program, Diagnostics& diagnostics);

}  // namespace biota::dsl::simulanka
