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
        follow_timeline(session);
        return Capture(*world, owners_);
      }) {}

Json CritterService::call(live::Session& session, const Caller& caller, const live::Command& command) {
  const auto* edit = std::get_if<live::command::Edit>(&command);
  // An edit is judged by the state that it will be made to.
  if (edit != nullptr) session.reach_goal();
  follow_timeline(session);
  CritterSimulation* world = critters_in(session);
  if (world == nullptr) return session.call(command);
  if (edit != nullptr) check_edit(*world, caller, *edit);

  Json answer = session.call(command);
  if (std::holds_alternative<live::command::Ask>(command)) hide_program(caller, answer);
  if (edit == nullptr) return answer;
  follow_timeline(session);
  if (edit->edit == "randomise") {
    deeds_.erase(*followed_);
    deeds_[*followed_].ends_earlier = true;
    owners_ = std::make_shared<Owners>();
  } else if (answer.contains("first_id")) {
    const Arguments given(edit->members);
    for (Owners* owners : {&deeds_[*followed_].placed, owners_.get()})
      owners->add(caller, answer["first_id"], answer["count"], !given.has("like") && !given.has("founder"));
  }
  return answer;
}

void CritterService::follow_timeline(live::Session& session) {
  const live::Timeline& timeline = session.timeline();
  const u64 latest = timeline.latest_in_effect();
  if (!followed_) deeds_[latest].placed.add_all(*owners_);
  if (std::exchange(followed_, latest) == latest) return;
  if (!timeline.is_kept()) deeds_.erase(deeds_.begin(), deeds_.lower_bound(latest));
  owners_ = std::make_shared<Owners>();
  for (const u64 number : timeline.changes_in_effect()) {
    const auto deed = deeds_.find(number);
    if (deed == deeds_.end()) continue;
    if (deed->second.ends_earlier) owners_ = std::make_shared<Owners>();
    owners_->add_all(deed->second.placed);
  }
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
  follow_timeline(session);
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
}

}  // namespace biota::host::critters
