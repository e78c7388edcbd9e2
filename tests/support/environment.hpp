// Files, variables and child processes that belong to one test.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "host/system/process.hpp"

namespace biota::tests {

namespace fs = std::filesystem;

inline const fs::path source_folder = BIOTA_SOURCE_FOLDER;
inline const fs::path build_folder = BIOTA_BUILD_FOLDER;

std::string read_file(const fs::path& path);
void write_file(const fs::path& path, std::string_view bytes);
/// Sorted.
std::vector<fs::path> files_in(const fs::path& folder, std::string_view extension = "");

/// Sets an environment variable, or unsets it for an empty value, while it lives.
class ScopedVariable {
 public:
  ScopedVariable(std::string name, const std::string& value);
  ScopedVariable(const ScopedVariable&) = delete;
  ScopedVariable& operator=(const ScopedVariable&) = delete;
  ~ScopedVariable();

 private:
  std::string name_;
  std::optional<std::string> old_;
};

/// Makes a new, empty folder the working one while it lives.
class ScratchFolder {
 public:
  ScratchFolder() { fs::current_path(folder_.path()); }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() { fs::current_path(old_); }

 private:
  fs::path old_ = fs::current_path();
  host::system::TemporaryFolder folder_;
};

using Finished = host::system::Process::Result;

/// The first whole line of the output that matches the regular expression. Throws an Error if none comes in a minute.
std::string await_line(const host::system::Process& process, const std::string& pattern);

Finished run_program(const std::string& name, const std::vector<std::string>& arguments);
Finished run_biota(const std::vector<std::string>& arguments);

}  // namespace biota::tests
