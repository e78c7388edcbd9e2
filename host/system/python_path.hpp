// Files that pip has installed, such as a compiler or NVRTC.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace biota::host::system {

/// The folders that hold Python's packages, with colons between. Until this is called they are `$BIOTA_PYTHON_PATH`,
/// which is how the package tells its command.
void set_python_path(std::string folders);

/// Every copy of that file in those folders, in their order.
std::vector<std::filesystem::path> find_in_python_path(const std::filesystem::path& relative);

}  // namespace biota::host::system
