// Other programs, started without a shell.
#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "host/system/descriptor.hpp"

namespace biota::host::system {

/// `name` itself if it has a slash, and otherwise its place on the PATH. Nothing if it is not executable.
std::optional<std::filesystem::path> find_program(const std::string& name);

/// A file or folder that is installed with Biota, or lies in the checkout that this program was built in.
std::optional<std::filesystem::path> shared_data(const std::string& name);

/// It differs between any two builds of the file that Biota's code was loaded from. Nothing if that cannot be examined.
std::optional<std::string> build_identity();

/// Nothing if the variable is unset or empty.
std::optional<std::string> environment_variable(const char* name);

/// A child that reads what we write. It has its own process group, so that Ctrl-C leaves it to finish its work.
class Process {
 public:
  struct Result {
    /// The exit status, or minus the number of the signal that ended it.
    int status = 0;
    /// Standard output and standard error together.
    std::string output;
  };

  Process(const std::filesystem::path& program, std::vector<std::string> arguments);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  /// Kills the child unless it has finished.
  ~Process();

  /// False if the child has stopped reading.
  bool write(std::string_view bytes) const;
  void signal(int number) const;
  /// What it has written so far.
  std::string output() const { return output_.read_all(); }
  Result finish();

 private:
  int id_ = -1;
  Descriptor input_;
  Descriptor output_;
};

/// A private folder that is removed with all that it holds.
class TemporaryFolder {
 public:
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

}  // namespace biota::host::system
