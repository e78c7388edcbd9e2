// A file that appears under its name only when it is whole.
#pragma once

#include <filesystem>

#include "host/system/descriptor.hpp"

namespace biota::host::io {

/// Writes to a temporary name beside the target, which `publish` renames. Unpublished, it leaves nothing behind and
/// any old file as it was. A device or pipe is written directly. Every failure is an Error that names the target.
class OutputFile {
 public:
  explicit OutputFile(std::filesystem::path target);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  /// Throws now what the constructor would throw later.
  static void check_writable(const std::filesystem::path& target);

  void write(std::string_view bytes);
  void flush();
  /// Writing may go on afterwards, for a file that is of use while it grows.
  void publish();

  const std::filesystem::path& target() const { return target_; }
  /// For a library or program that must open the file itself.
  const std::filesystem::path& working_path() const { return working_; }

  [[noreturn]] void fail(std::string_view cause) const;

 private:
  std::filesystem::path target_;
  /// The target with links followed.
  std::filesystem::path resolved_;
  std::filesystem::path working_;
  system::Descriptor file_;
  std::string buffer_;
};

/// In lower case, with its dot.
std::string extension_of(const std::filesystem::path& path);

}  // namespace biota::host::io
