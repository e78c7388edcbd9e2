// The exceptions that reach a user.
#pragma once

#include <fmt/format.h>

#include <stdexcept>
#include <string>

namespace biota {

/// Bad input or a failed run. The message names the cause and, where there is one, the cure.
class Error : public std::runtime_error {
 public:
  template <class... Args>
  explicit Error(fmt::format_string<Args...> format, Args&&... args)
      : std::runtime_error(fmt::format(format, std::forward<Args>(args)...)) {}
};

/// Options that make no sense, alone or together.
class UsageError : public Error {
 public:
  using Error::Error;
};

}  // namespace biota
