// Reads the `biota run` command in a search's table. Nothing is ever given to a shell.
#pragma once

#include "host/results/table.hpp"

namespace biota::host::results {

/// A file that is not found from the working folder is looked for in `folder`. Throws an Error for any other command.
Run read_command(std::string_view command, const std::filesystem::path& folder);

}  // namespace biota::host::results
