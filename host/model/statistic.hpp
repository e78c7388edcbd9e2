// A named number that describes a model's state.
#pragma once

#include <fmt/format.h>

#include <string>
#include <variant>

#include "base/big_int.hpp"

namespace biota::host::model {

struct Statistic {
  std::string name;
  std::variant<i64, f64> value;
  /// Of a whole number that is too large for an i64. The value is then the nearest float.
  std::string digits{};

  static Statistic of_count(std::string name, const BigInt& count) {
    if (const std::optional<i64> small = count.small()) return {std::move(name), *small};
    return {std::move(name), count.approximate(), count.text()};
  }

  /// The shortest text that reads back exactly.
  std::string text() const {
    if (!digits.empty()) return digits;
    return std::visit([](auto given) { return fmt::format("{}", given); }, value);
  }
  f64 number() const {
    return std::visit([](auto given) { return static_cast<f64>(given); }, value);
  }
};

}  // namespace biota::host::model
