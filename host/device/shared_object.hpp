// A compiled CPU kernel, loaded.
#pragma once

#include <memory>

#include "host/system/descriptor.hpp"

namespace biota::host::device {

/// A shared object loaded from memory, so that it is the very bytes that were verified, and needs no folder from
/// which code may be run.
class SharedObject {
 public:
  explicit SharedObject(std::string_view bytes);
  void* symbol(const std::string& name) const;

 private:
  /// The loader knows an object by its path, which holds this descriptor's number, so it stays open.
  system::Descriptor file_;
  std::unique_ptr<void, int (*)(void*)> handle_;
};

}  // namespace biota::host::device
