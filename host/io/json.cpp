#include "host/io/json.hpp"

#include <cmath>
#include <nlohmann/json.hpp>

namespace biota::host::io {

std::string json_text(std::string_view text) {
  return nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

std::string json_float(double number) {
  if (std::isfinite(number)) return nlohmann::json(number).dump();
  return json_text(std::isnan(number) ? "nan" : number > 0 ? "inf" : "-inf");
}

std::string json_object(const std::vector<std::pair<std::string, std::string>>& members) {
  std::string text;
  for (const auto& [name, value] : members) text += (text.empty() ? "" : ", ") + json_text(name) + ": " + value;
  return "{" + text + "}";
}

}  // namespace biota::host::io
