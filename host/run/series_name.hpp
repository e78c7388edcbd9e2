// A file name with a place for the step in it, such as frame_%04d.npz.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "base/big_int.hpp"

namespace biota::host::run {

class SeriesName {
 public:
  /// Nothing unless the last part of the path has %d, or a form with a width such as %5d or %05d. Throws a UsageError
  /// if it has two.
  static std::optional<SeriesName> of(const std::filesystem::path& path);

  /// A step with fewer digits than the width is padded with zeros.
  std::filesystem::path at(const BigInt& step) const;
  /// The step at which a file would have that name, whatever its folder.
  std::optional<u64> step_of(const std::filesystem::path& path) const;

 private:
  std::filesystem::path folder_;
  std::string before_;
  std::string after_;
  int width_ = 0;
};

}  // namespace biota::host::run
