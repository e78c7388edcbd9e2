// The values that a sweep tries.
#pragma once

#include <filesystem>

#include "base/diagnostics.hpp"
#include "base/settings.hpp"
#include "kernels/platform.hpp"

namespace biota::host::sweep {

constexpr u64 most_runs = 100'000'000;

struct Parameter {
  std::string name;
  std::vector<std::string> values;
  /// If they were read from one.
  std::filesystem::path file;
};

/// `values` is a list of single values and of ranges lo:hi:step or lo:hi. A value with a comma goes in double quotes.
/// Or it is @FILE, for a value from each line of the file. Throws a UsageError, or an Error for the file.
Parameter parse_parameter(std::string name, std::string_view values, const WarningSink& warn = {});

/// Those that have more than one value.
Variations variations_of(const std::vector<Parameter>& parameters);

/// Every combination, with the last parameter changing fastest, or else the values taken side by side.
class Combinations {
 public:
  /// Throws a UsageError if a name comes twice, or there are too many.
  /// Side by side, each parameter has that many values, or one that serves for all.
  explicit Combinations(std::vector<Parameter> parameters, std::optional<u64> side_by_side = std::nullopt);

  const std::vector<Parameter>& parameters() const { return parameters_; }
  u64 size() const { return size_; }

  /// A value for each parameter.
  std::vector<std::string> values(u64 index) const;
  Settings settings(u64 index) const;

 private:
  std::vector<Parameter> parameters_;
  bool is_side_by_side_;
  u64 size_;
};

}  // namespace biota::host::sweep
