#include "host/model/language.hpp"

#include "dsl/common/error.hpp"
#include "dsl/common/text.hpp"

namespace biota::host::model {

std::optional<std::string> Request::option(std::string_view name) const {
  const auto found = options.find(name);
  return found == options.end() ? std::nullopt : std::optional(found->second);
}

std::optional<u64> Request::count_option(std::string_view name) const {
  const std::optional<std::string> text = option(name);
  if (!text) return std::nullopt;
  if (const auto count = dsl::parse_number<u64>(*text)) return count;
  throw UsageError("--{}: '{}' is not a whole number from 0 up", name, *text);
}

}  // namespace biota::host::model
