#include "host/model/report.hpp"

#include "base/diagnostics.hpp"
#include "base/text.hpp"

namespace biota::host::model {

Json report_to_json(std::string_view report, const std::string& file, std::string_view severity) {
  Json list = Json::array();
  for (const Reported& each : read_report(report)) {
    list.push_back({{"file", each.file},
                    {"line", each.start.line},
                    {"column", each.start.column},
                    {"end_column", each.start.column + each.width},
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
                    {"message", trim(report)},
                    {"help", nullptr}});
  }
  return list;
}

}  // namespace biota::host::model
