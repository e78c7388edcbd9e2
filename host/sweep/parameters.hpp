// The values that a sweep tries.
#pragma once

#include "base/diagnostics.hpp"
#include "base/settings.hpp"
#include "kernels/platform.hpp"

namespace biota::host::sweep {

constexpr u64 most_runs = 100'000'000;

struct Parameter {
  std::string name;
  std::vector<std::string> values;
};

/// `values` is a list of single values and of ranges lo:hi:step or lo:hi. A value with a comma goes in double quotes.
/// Throws a UsageError.
Parameter parse_parameter(std::string name, std::string_view values, const WarningSink& warn = {});

/// Every combination, with the last parameter changing fastest.
class Combinations {
 public:
  /// Throws a UsageError if a name comes twice, or there are too many.
  explicit Combinations(std::vector<Parameter> parameters);

  const std::vector<Parameter>& parameters() const { return parameters_; }
  u64 size() const { return size_; }

  /// A value for each parameter.
  std::vector<std::string> values(u64 index) const;
  Settings settings(u64 index) const;

 private:
  std::vector<Parameter> parameters_;
  u64 size_ = 1;
};

}  // namespace biota::host::sweep
