#include "host/model/arguments.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace biota::host::model {

Arguments::Arguments(const Json& object) : object_(object) {
  if (!object.is_object() && !object.is_null()) throw UsageError("expected a JSON object, not {}", object.type_name());
}

bool Arguments::has(const char* name) const { return object_.contains(name) && !object_.at(name).is_null(); }

const Json& Arguments::member(const char* name, bool (Json::*is_right)() const noexcept,
                              std::string_view wanted) const {
  if (!has(name)) throw UsageError("'{}' is missing: it must be {}", name, wanted);
  if (!(object_.at(name).*is_right)()) throw UsageError("'{}' must be {}", name, wanted);
  return object_.at(name);
}

i64 Arguments::integer(const char* name, i64 least, i64 most, std::optional<i64> fallback) const {
  if (fallback && !has(name)) return *fallback;
  const std::string wanted = fmt::format("a whole number from {} to {}", least, most);
  const Json& number = member(name, &Json::is_number_integer, wanted);
  const auto value = number.get<i64>();
  if (value < least || value > most || (value < 0 && number.is_number_unsigned()))
    throw UsageError("'{}' must be {}, not {}", name, wanted, number.dump());
  return value;
}

u64 Arguments::count(const char* name) const {
  const Json& given = member(name, &Json::is_primitive, "a whole number from 0 up");
  if (const auto value = parse_number<u64>(given.is_string() ? given.get<std::string>() : given.dump())) return *value;
  throw UsageError("'{}' must be a whole number from 0 up", name);
}

f64 Arguments::real(const char* name, f64 least, f64 most, std::optional<f64> fallback) const {
  if (fallback && !has(name)) return *fallback;
  const std::string wanted = fmt::format("a number from {} to {}", least, most);
  const auto value = member(name, &Json::is_number, wanted).get<f64>();
  if (!(value >= least && value <= most)) throw UsageError("'{}' must be {}, not {}", name, wanted, value);
  return value;
}

bool Arguments::flag(const char* name) const {
  return has(name) && member(name, &Json::is_boolean, "true or false").get<bool>();
}

std::string Arguments::text(const char* name, std::optional<std::string> fallback) const {
  if (fallback && !has(name)) return *fallback;
  return member(name, &Json::is_string, "a string").get<std::string>();
}

int Arguments::choice(const char* name, const std::vector<std::string>& choices) const {
  const auto found = std::find(choices.begin(), choices.end(), text(name, choices.front()));
  if (found == choices.end()) throw UsageError("'{}' must be one of {}", name, list_words(choices));
  return static_cast<int>(found - choices.begin());
}

const Json& Arguments::list(const char* name) const { return member(name, &Json::is_array, "an array"); }
const Json& Arguments::object(const char* name) const { return member(name, &Json::is_object, "an object"); }

std::string to_text(const Json& json) { return json.dump(-1, ' ', false, Json::error_handler_t::replace); }

}  // namespace biota::host::model
