// Values given from outside a program for names inside it.
#pragma once

#include <map>
#include <string>
#include <vector>

#include <cstdint>
#include <limits>
#include "base/error.hpp"

namespace biota {

/// NAME to VALUE, as text. Each language reads the value by the type of the name.
using Settings = std::map<std::string, std::string>;

/// The settings that differ among the runs of a campaign, which a language should pass to its kernels as data. Each has
/// the least and the most of its values, as far as those are ints.
using Variations = std::map<std::string, std::pair<std::int32_t, std::int32_t>>;

/// A name that a setting can change, with its present value.
struct Settable {
  enum class Kind { whole, real, flag, word };

  std::string name;
  Kind kind = Kind::whole;
  std::string value;
  /// Of a number.
  double least = -std::numeric_limits<double>::infinity();
  double most = std::numeric_limits<double>::infinity();
};

class UnknownSetting : public Error {
 public:
  using Error::Error;
};

/// Throws an UnknownSetting, listing the known names, if a setting has any other.
void reject_unknown_settings(const Settings& settings, const std::vector<std::string>& known);

}  // namespace biota
