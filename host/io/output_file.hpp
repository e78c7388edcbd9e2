// A file that appears under its name only when it is whole.
#pragma once

#include <filesystem>

#include <functional>
#include "host/system/descriptor.hpp"

namespace biota::host::io {

/// Writes a file beside the target, which `publish` puts in its place. Unpublished, it leaves any old file as it was
/// and nothing behind. Where the file system has files without names, that holds even if the process is killed. A
/// device or pipe is written directly. Every failure is an Error that names the target.
class OutputFile {
 public:
  /// With `memory`, there is no file: the bytes are added to that string, and the target is only a name.
  explicit OutputFile(std::filesystem::path target, std::string* memory = nullptr);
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
  /// For a library that must open the file itself.
  std::filesystem::path working_path() const;
  /// For another program. From now on the file has a hidden name, which a kill would leave behind.
  std::filesystem::path path_for_others();
  [[noreturn]] void fail(std::string_view cause) const;

 private:
  /// Tries hidden names beside the target until `claim` takes one. False, with errno, if it fails for another reason.
  bool take_hidden_name(const std::function<bool(const char*)>& claim);

  std::filesystem::path target_;
  /// The target with links followed.
  std::filesystem::path resolved_;
  /// The name that the file has now, or empty.
  std::filesystem::path working_;
  system::Descriptor file_;
  std::string buffer_;
  std::string* memory_;
};

/// In lower case, with its dot.
std::string extension_of(const std::filesystem::path& path);

}  // namespace biota::host::io
