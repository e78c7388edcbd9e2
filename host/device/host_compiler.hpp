// The system's C++ compiler, as the builder of CPU kernels.
#pragma once

#include <filesystem>
#include <vector>

#include "host/device/kernel_cache.hpp"
#include "host/system/descriptor.hpp"

namespace biota::host::device {

/// The widest SIMD register that kernels can use on this processor.
int native_vector_bits();

std::string processor_name();

class HostCompiler {
 public:
  /// `$BIOTA_CXX`, or else the first of g++, clang++ and c++ on the PATH. Throws an Error if there is none.
  explicit HostCompiler(int vector_bits);

  const std::filesystem::path& path() const { return path_; }

  /// The bytes of a shared object.
  std::string build(const std::string& source, KernelCache& cache) const;

 private:
  std::filesystem::path path_;
  std::vector<std::string> flags_;
  /// Changes when the compiler, its flags or the processor do. It is found without starting the compiler.
  std::string identity_;
};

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
