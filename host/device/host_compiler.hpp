// The C++ compiler that builds CPU kernels.
#pragma once

#include <filesystem>
#include <vector>

#include "host/device/kernel_cache.hpp"

namespace biota::host::device {

class HostCompiler {
 public:
  /// `$BIOTA_CXX`, or else the first that can build a kernel among g++, clang++ and c++ on the PATH, and the zig of
  /// Python's package `ziglang`, which holds a clang. Throws an Error if there is none.
  static HostCompiler find(int vector_bits);

  const std::filesystem::path& path() const { return path_; }

  /// The bytes of a shared object.
  std::string build(const std::string& source, KernelCache& cache) const;

 private:
  enum class Kind : unsigned char { gcc, clang, zig };

  HostCompiler(std::filesystem::path path, int vector_bits);
  /// Throws unless it can build a kernel.
  void pass_trial() const;
  std::string compile(const std::string& source) const;
  void run(std::vector<std::string> arguments, std::string_view input) const;

  std::filesystem::path path_;
  Kind kind_ = Kind::gcc;
  std::vector<std::string> flags_;
  /// Changes when the compiler, its flags or the processor do. It is found without starting the compiler.
  std::string identity_;
};

}  // namespace biota::host::device
