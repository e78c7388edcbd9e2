// The files that a command is to write, checked before it does any work.
#pragma once

#include <filesystem>
#include <vector>

namespace biota::cli {

/// The same for every way to spell a path, whether or not the file exists.
std::filesystem::path identity_of(const std::filesystem::path& path);

/// Finds now what would otherwise waste a run or destroy a file.
void check_distinct_outputs(const std::vector<std::filesystem::path>& outputs,
                            const std::vector<std::filesystem::path>& inputs);

}  // namespace biota::cli
