#include "host/model/report.hpp"

#include "dsl/common/diagnostics.hpp"
#include "dsl/common/text.hpp"

namespace biota::host::model {

Json report_to_json(std::string_view report, const std::string& file, std::string_view severity) {
  Json list = Json::array();
  for (const dsl::Reported& each : dsl::read_report(report)) {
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
                    {"message", dsl::trim(report)},
                    {"help", nullptr}});
  }
  return list;
}

}  // namespace biota::host::model
