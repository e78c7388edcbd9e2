#include "host/model/inspector.hpp"

#include <cmath>

namespace biota::host::model {

Json describe_constants(const std::vector<Settable>& constants) {
  constexpr const char* types[] = {"int", "float", "boolean", "text"};
  Json list = Json::array();
  for (const Settable& constant : constants) {
    Json& described = list.emplace_back(
        Json{{"name", constant.name}, {"type", types[static_cast<int>(constant.kind)]}, {"value", constant.value}});
    if (std::isfinite(constant.least)) described["least"] = constant.least;
    if (std::isfinite(constant.most)) described["most"] = constant.most;
  }
  return list;
}

}  // namespace biota::host::model
