// Finds the files that another file names, wherever its author had them.
#pragma once

#include <filesystem>
#include <optional>
#include <vector>

namespace biota::host::system {

/// Beside `world`, from the working folder, and by its base name beside `world`. Backslashes count as slashes.
std::vector<std::filesystem::path> places_to_look(std::string name, const std::filesystem::path& world);

/// The first place that has a file, or failing that the first that has one in another letter case.
std::optional<std::filesystem::path> find_file(const std::vector<std::filesystem::path>& places);

}  // namespace biota::host::system
