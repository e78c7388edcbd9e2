// The files in a zip archive.
#pragma once

#include <memory>
#include <vector>

#include "host/system/descriptor.hpp"

namespace biota::host::io {

bool is_zip(std::string_view bytes);

/// Every failure is an Error that names the archive.
class ZipReader {
 public:
  ZipReader(std::string name, std::string_view bytes);

  /// With their folders. Folders themselves, hidden files and those that macOS adds are left out.
  const std::vector<std::string>& names() const { return names_; }
  /// One of `names`, with its checksum verified.
  std::string read(const std::string& member, u64 limit);
  std::string comment();

 private:
  void check(int status) const;

  std::string name_;
  system::Descriptor file_;
  std::unique_ptr<void, int (*)(void*)> zip_;
  std::vector<std::string> names_;
  /// Where each is listed in the archive's directory.
  std::vector<u64> offsets_;
};

}  // namespace biota::host::io
