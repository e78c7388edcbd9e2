// The routes of critter worlds, as docs/server.md lists them.
#include <numeric>

#include "base/text.hpp"
#include "host/critters/server/service.hpp"
#include "host/server/stage.hpp"

namespace biota::host::critters {
namespace {

using model::Arguments;
using model::Json;
using server::Call;
using server::HttpReply;

u64 id_in(const Call& call) {
  if (const std::optional<u64> number = parse_number<u64>(call.part)) return *number;
  throw UsageError("'{}' is not a critter's id", call.part);
}

Json edit_through(const Call& call, const std::string& name, const Json& members) {
  return call.stage.call(call.caller, live::command::Edit{name, members});
}

HttpReply get_world(const Call& call, Mirror& mirror) {
  const Json& parameters = call.inputs.query();
  const auto number = [&](const char* name, i64 fallback) {
    return Arguments(parameters).integer(name, -(i64{1} << 62), i64{1} << 62, fallback);
  };
  constexpr i64 far = i64{1} << 62;
  const Region region{number("from_col", -far), number("to_col", far), number("from_row", -far), number("to_row", far)};
  const i64 since = number("update_since", 0);
  const std::shared_ptr<const live::Status> status = call.stage.worker().status();
  return {200, mirror.latest()->world(call.caller, since, region, status->running ? status->rate : 0)};
}

HttpReply post_critters(const Call& call) {
  const Json& body = call.inputs.body();
  const Arguments given(body);
  if (given.has("positions") == given.has("num")) throw UsageError("give either 'positions' or 'num'");
  Json edit{{"type", "critter"}, {"name", "program"}, {"program", given.text("program")}};
  if (given.has("species_id")) edit["species"] = given.text("species_id");
  if (given.has("num")) edit["count"] = given.integer("num", 0, k::max_int);
  for (const char* member : {"mem", "positions", "direction"}) {
    if (given.has(member)) edit[member] = body[member];
  }
  const Json placed = edit_through(call, "place", edit);
  std::vector<u64> ids(placed["count"].get<u64>());
  std::iota(ids.begin(), ids.end(), placed["first_id"].get<u64>());
  return HttpReply::of({{"species_id", placed["species"]}, {"ids", ids}}, 201);
}

HttpReply post_entity(const Call& call) {
  const Json& body = call.inputs.body();
  const Arguments given(body);
  Json edit{{"type", given.text("type")}, {"positions", Json::array({body})}};
  if (given.choice("type", {"rock", "food"}) == 1) edit["amount"] = given.integer("amount", 1, k::max_food);
  return HttpReply::of(edit_through(call, "place", edit), 201);
}

HttpReply post_control(const Call& call) {
  const Json& body = call.inputs.body();
  const Arguments given(body);
  edit_through(call, "control",
               {{"id", id_in(call)},
                {"action", given.text("action", "wait")},
                {"argument", given.has("argument") ? body["argument"] : Json(0)}});
  return HttpReply::of(call.stage.status());
}

HttpReply delete_with(const Call& call, const std::string& edit) {
  edit_through(call, edit, {{"id", id_in(call)}});
  return {204};
}

}  // namespace

std::vector<server::Route> CritterService::routes() {
  using server::Level;
  const auto get_changes = [this](const Call& call) { return get_world(call, mirror_); };
  const auto get_critters = [this](const Call& call) {
    return HttpReply{200, mirror_.latest()->critters(call.caller)};
  };
  const auto get_critter = [this](const Call& call) {
    return HttpReply{200, mirror_.latest()->critter(call.caller, id_in(call))};
  };
  const auto post_world = [this](const Call& call) {
    const std::string description = Arguments(call.inputs.body()).text("description");
    call.stage.on_worker([&](live::Session& session) { replace_world(session, description); });
    note_write();
    return HttpReply::of(call.stage.status(), 201);
  };
  return {
      {"GET", "/world", Level::read, {"update_since from_row to_row from_col to_col", ""}, get_changes},
      {"POST", "/world", Level::admin, {"", "description"}, post_world},
      {"POST", "/world/create_entity", Level::write, {"", "row col type amount"}, post_entity},
      {"GET", "/critters", Level::read, {}, get_critters},
      {"POST", "/critters", Level::write, {"", "species_id program mem positions num direction"}, post_critters},
      {"GET", "/critter/*", Level::read, {}, get_critter},
      {"DELETE", "/critter/*", Level::write, {}, [](const Call& call) { return delete_with(call, "remove"); }},
      {"POST", "/critter/*/control", Level::write, {"", "action argument"}, post_control},
      {"DELETE", "/critter/*/control", Level::write, {}, [](const Call& call) { return delete_with(call, "release"); }},
  };
}

}  // namespace biota::host::critters
