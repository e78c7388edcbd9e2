// The limits that Linux's control groups put on a process, as containers and job schedulers set them.
#pragma once

#include <filesystem>
#include <optional>

#include "kernels/platform.hpp"

namespace biota::host::system {

/// The number after the word `key` in a file such as those of /proc, or its first word if `key` is empty.
std::optional<u64> read_number(const std::filesystem::path& path, std::string_view key = "");

// Each gives the tightest limit among the process's own group and those above it, in version 1 or 2 of control groups.
// `root` is the folder that holds /proc and /sys.

/// The bytes that can still be allocated.
std::optional<u64> memory_left_in_group(const std::filesystem::path& root = "/");
/// The quota of processor time, in cores, rounded up.
std::optional<u64> cores_of_group(const std::filesystem::path& root = "/");

}  // namespace biota::host::system
