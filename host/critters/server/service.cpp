#include "host/critters/server/service.hpp"

#include "base/text.hpp"
#include "dsl/critter/constants.hpp"

namespace biota::host::critters {
namespace {

using model::Arguments;
using model::Json;

CritterSimulation* critters_in(live::Session& session) {
  return dynamic_cast<CritterSimulation*>(&session.simulation());
}

/// For a new world like the one in the session, if that is of critters.
model::Request request_like(live::Session& session) {
  model::Request request{.seed = session.status().seed};
  const CritterSimulation* world = critters_in(session);
  if (world == nullptr) return request;
  const Laws& laws = world->setting().laws;
  for (const auto& [name, value] : dsl::critter::settings_of(laws)) {
    if (std::ranges::count(dsl::critter::side_names(laws.dialect), name) == 0) request.settings[name] = value;
  }
  request.options.emplace("dialect", dsl::critter::dialect_name(laws.dialect));
  if (const auto& measures = world->presentation().measures; !measures.empty())
    request.options.emplace("measure", model::spelling_of(measures));
  if (laws.compatible) request.options.emplace("compatible", "");
  return request;
}

void check_placing(const Arguments& arguments, const server::Limits& limits) {
  constexpr std::size_t longest_name = 200;
  if (arguments.text("program", "").size() > limits.program_bytes)
    throw server::HttpError(413,
                            fmt::format("the program is past this server's limit of {} bytes", limits.program_bytes));
  if (arguments.text("species", "").size() > longest_name)
    throw UsageError("a species' name has at most {} bytes", longest_name);
  arguments.integer("count", 0, static_cast<i64>(limits.hexes), 0);
}

}  // namespace

CritterService::CritterService(live::Worker& worker, const server::Limits& limits)
    : limits_(limits), mirror_(worker, [this](live::Session& session) {
        CritterSimulation* world = critters_in(session);
        if (world == nullptr) throw model::Refusal("the model is not a critter world: see GET /status");
        return Capture(*world, owners_);
      }) {}

Json CritterService::call(live::Session& session, const Caller& caller, const live::Command& command) {
  CritterSimulation* world = critters_in(session);
  if (world == nullptr) return session.call(command);
  const auto* edit = std::get_if<live::command::Edit>(&command);
  if (edit != nullptr) check_edit(*world, caller, *edit);

  Json answer = session.call(command);
  if (std::holds_alternative<live::command::Ask>(command)) hide_program(caller, answer);
  if (std::holds_alternative<live::command::Reset>(command) || (edit != nullptr && edit->edit == "randomise"))
    owners_ = std::make_shared<Owners>();
  if (edit != nullptr && answer.contains("first_id")) {
    const Arguments given(edit->members);
    owners_->add(caller, answer["first_id"], answer["count"], !given.has("like") && !given.has("founder"));
  }
  return answer;
}

void CritterService::hide_program(const Caller& caller, Json& answer) const {
  if (answer.contains("diff") && !owners_->may_read(caller, answer["id"])) answer["diff"] = Json::array();
  Json& critter = answer.contains("critter") ? answer["critter"] : answer;
  if (critter.contains("program") && !owners_->may_read(caller, critter["id"])) {
    critter["program"] = "// Only its creator and admins see its rules.\n";
    critter["last_rule"] = -1;
  }
}

void CritterService::check_edit(CritterSimulation& world, const Caller& caller, const live::command::Edit& edit) const {
  const Arguments given(edit.members);
  const std::string& name = edit.edit;
  if (name == "place") check_placing(given, limits_);
  if (name == "remove" || name == "control" || name == "release") {
    if (name != "release") world.inspector().ask("critter", given);
    owners_->require_owner(caller, given.count("id"));
  } else if (name == "clear") {
    const Json critter = world.inspector().ask("hex", given)["critter"];
    if (!critter.is_null()) owners_->require_owner(caller, critter["id"]);
  } else if (name == "randomise") {
    require_level(caller, server::Level::admin);
    Laws laws = world.setting().laws;
    laws.columns = static_cast<i32>(given.integer("cols", 1, 1 << 20, laws.columns));
    laws.rows = static_cast<i32>(given.integer("rows", 1, 1 << 20, laws.rows));
    const auto most = std::max<u64>(limits_.hexes, world.setting().map().hex_count());
    if (const auto problem = size_problem(laws, most)) throw model::Refusal("{}", *problem);
  }
}

void CritterService::replace_world(live::Session& session, const std::string& description) {
  model::Request request = request_like(session);
  request.most_places = limits_.hexes;
  request.on_reading = [](const std::filesystem::path& /*path*/) {
    throw Error("a posted world cannot name critter files: POST /critters adds critters");
  };
  try {
    session.open({{}, "critters", request, Source("posted world", description)});
  } catch (const Error& error) {
    session.call(live::command::Dismiss{});
    throw model::Refusal("{}", error.what());
  }
  owners_ = std::make_shared<Owners>();
}

}  // namespace biota::host::critters
