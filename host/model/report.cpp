#include "host/model/report.hpp"

#include "base/text.hpp"

namespace biota::host::model {

Json report_to_json(const Report& report, const std::string& file, std::string_view severity) {
  Json list = Json::array();
  for (const PlacedMessage& each : report.messages) {
    list.push_back({{"file", each.file},
                    {"line", each.line},
                    {"column", each.column},
                    {"end_column", each.column + each.width},
                    {"severity", each.severity},
                    {"message", each.message},
                    {"help", each.advice.empty() ? Json() : Json(each.advice)}});
  }
  if (list.empty()) {
    list.push_back({{"file", file},
                    {"line", nullptr},
                    {"column", nullptr},
                    {"end_column", nullptr},
                    {"severity", severity},
                    {"message", trim(report.text)},
                    {"help", nullptr}});
  }
  return list;
}

}  // namespace biota::host::model
