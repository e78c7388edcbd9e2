#include "host/server/status_json.hpp"

#include <cmath>

namespace biota::host::server {
namespace {

/// Each member that JSON holds as it is.
template <class Status, class Visit>
void visit_members(Status& status, Visit visit) {
  visit("/serial", status.serial);
  visit("/model", status.model);
  visit("/version", status.version);
  visit("/title", status.title);
  visit("/kind", status.kind);
  visit("/description", status.description);
  visit("/backend", status.backend);
  visit("/seed", status.seed);
  visit("/step", status.step);
  visit("/step_digits", status.step_digits);
  visit("/samples", status.samples);
  visit("/running", status.running);
  visit("/finished", status.finished);
  visit("/pending", status.pending);
  visit("/rate", status.rate);
  visit("/doubling", status.doubling);
  visit("/steps_per_second", status.steps_per_second);
  visit("/updates_per_second", status.updates_per_second);
  visit("/busy", status.busy);
  visit("/error", status.error);
  visit("/warning", status.warning);
  visit("/past/version", status.past.version);
  visit("/past/first_step", status.past.first_step);
  visit("/past/last_step", status.past.last_step);
  visit("/past/goal", status.past.goal);
  visit("/past/undo", status.past.undo);
  visit("/past/redo", status.past.redo);
  visit("/past/bytes", status.past.bytes);
  visit("/canvas/left", status.canvas.left);
  visit("/canvas/bottom", status.canvas.bottom);
  visit("/canvas/width", status.canvas.width);
  visit("/canvas/height", status.canvas.height);
  visit("/canvas/pixels_per_unit", status.canvas.pixels_per_unit);
  visit("/canvas/is_timeline", status.canvas.is_timeline);
  visit("/canvas/is_unbounded", status.canvas.is_unbounded);
}

}  // namespace

model::Json status_to_json(const live::Status& status) {
  model::Json json{{"stats", model::Json::object()}, {"stats_order", model::Json::array()}};
  visit_members(status, [&](const char* name, const auto& value) { json[model::Json::json_pointer(name)] = value; });
  for (const model::Statistic& statistic : status.statistics) {
    std::visit([&](auto value) { json["stats"][statistic.name] = value; }, statistic.value);
    json["stats_order"].push_back(statistic.name);
  }
  return json;
}

live::Status status_from_json(const model::Json& json) {
  live::Status status;
  visit_members(status, [&](const char* name, auto& value) {
    // An older server has no such members.
    const std::string_view path = name;
    const bool is_optional =
        path == "/step_digits" || path == "/doubling" || path == "/warning" || path.starts_with("/past/");
    if (!is_optional || json.contains(model::Json::json_pointer(name)))
      json.at(model::Json::json_pointer(name)).get_to(value);
  });
  if (status.step_digits.empty()) status.step_digits = std::to_string(status.step);
  for (const model::Json& name : json.at("stats_order")) {
    const model::Json& value = json.at("stats").at(name.get<std::string>());
    model::Statistic& statistic = status.statistics.emplace_back(model::Statistic{name, std::nan("")});
    if (value.is_number_integer()) statistic.value = value.get<i64>();
    if (value.is_number_float()) statistic.value = value.get<f64>();
  }
  return status;
}

}  // namespace biota::host::server
