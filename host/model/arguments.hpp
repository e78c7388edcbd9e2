// The JSON in which a live model is questioned and steered, and checked access to its members.
#pragma once

#include <nlohmann/json.hpp>
#include <optional>

#include "base/error.hpp"
#include "kernels/platform.hpp"

namespace biota::host::model {

using Json = nlohmann::json;

/// A request about something that does not exist.
class NotFound : public Error {
 public:
  using Error::Error;
};

/// A well-formed request that the model's present state does not allow.
class Refusal : public Error {
 public:
  using Error::Error;
};

/// A view of a JSON object. Each function throws a UsageError that names the member and what it should be.
class Arguments {
 public:
  /// Null is an object without members.
  Arguments(const Json& object);

  bool has(const char* name) const;
  i64 integer(const char* name, i64 least, i64 most, std::optional<i64> fallback = std::nullopt) const;
  /// Any u64, as a number or in a string.
  u64 count(const char* name) const;
  f64 real(const char* name, f64 least, f64 most, std::optional<f64> fallback = std::nullopt) const;
  bool flag(const char* name) const;
  std::string text(const char* name, std::optional<std::string> fallback = std::nullopt) const;
  /// The member's place among `choices`. Without it, the first.
  int choice(const char* name, const std::vector<std::string>& choices) const;
  const Json& list(const char* name) const;
  const Json& object(const char* name) const;

 private:
  const Json& member(const char* name, bool (Json::*is_right)() const noexcept, std::string_view wanted) const;

  const Json& object_;
};

/// Text that is not UTF-8 gets replacement characters.
std::string to_text(const Json& json);

}  // namespace biota::host::model
