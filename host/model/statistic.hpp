// A named number that describes a model's state.
#pragma once

#include <fmt/format.h>

#include <string>
#include <variant>

#include "kernels/platform.hpp"

namespace biota::host::model {

struct Statistic {
  std::string name;
  std::variant<i64, f64> value;

  /// The shortest text that reads back exactly.
  std::string text() const {
    return std::visit([](auto given) { return fmt::format("{}", given); }, value);
  }
  f64 number() const {
    return std::visit([](auto given) { return static_cast<f64>(given); }, value);
  }
};

}  // namespace biota::host::model
