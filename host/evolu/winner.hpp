// Cuts an evolved genome down to what its score needs.
#pragma once

#include "dsl/evolu/task.hpp"

namespace biota::host::evolu {

/// Drops each rule, command and pair of commands that the tests do not miss, and all that is dead. A shorter program
/// is easier to read, and likelier to be right beyond the tests.
std::vector<dsl::evolu::Rule> simplify(const dsl::evolu::Task& task, const dsl::evolu::Genome& genome);

}  // namespace biota::host::evolu
