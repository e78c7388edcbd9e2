#include "host/server/stage.hpp"

#include "base/text.hpp"
#include "dsl/critter/constants.hpp"
#include "dsl/rules/rule_string.hpp"

namespace biota::host::server {
namespace {

critters::CritterSimulation* critters_in(live::Session& session) {
  return dynamic_cast<critters::CritterSimulation*>(&session.simulation());
}

Level level_for(const std::string& command) {
  static const std::map<std::string, Level> levels{
      {"ask", Level::read},   {"history", Level::read},  {"log", Level::read},    {"hash", Level::read},
      {"edit", Level::write}, {"run", Level::write},     {"step", Level::write},  {"stop", Level::write},
      {"set", Level::admin},  {"dismiss", Level::write}, {"reset", Level::admin},
  };
  if (!levels.contains(command)) throw model::NotFound("there is no command '{}'", command);
  return levels.at(command);
}

bool is_written_out(const std::string& rule) {
  const std::string body = dsl::rules::split_topology(rule).body;
  return dsl::rules::parse_rule(body).has_value();
}

/// For a new world like the one in the session, if that is of critters.
model::Request request_like(live::Session& session) {
  model::Request request{.seed = session.status().seed};
  const critters::CritterSimulation* world = critters_in(session);
  if (world == nullptr) return request;
  const critters::Laws& laws = world->setting().laws;
  for (const auto& [name, value] : dsl::critter::settings_of(laws)) {
    if (lower_case(name) != "columns" && lower_case(name) != "rows") request.settings[name] = value;
  }
  request.options.emplace("dialect", dsl::critter::dialect_name(laws.dialect));
  if (laws.compatible) request.options.emplace("compatible", "");
  return request;
}

}  // namespace

Stage::Stage(live::Worker& worker, const Limits& limits, std::shared_ptr<Owners> owners)
    : worker_(worker), limits_(limits), owners_(std::move(owners)), mirror_(worker, [this](live::Session& session) {
        critters::CritterSimulation* world = critters_in(session);
        if (world == nullptr) throw model::Refusal("the model is not a critter world: see GET /status");
        return Capture(*world, owners_);
      }) {}

void Stage::save(live::Session& session, const std::filesystem::path& path) const {
  save_checkpoint(session.simulation(), path);
  owners_->save_beside(path);
}

void Stage::require_open() const {
  if (closing_) throw HttpError(503, "the server is stopping");
}

template <class Job>
auto Stage::on_worker(const Job& job) {
  // Jobs that are still waiting when the server is told to stop must not hold up its checkpoint.
  const auto unless_closing = [&](live::Session& session) {
    require_open();
    return job(session);
  };
  return worker_.post(unless_closing).get();
}

live::Drawn Stage::draw(const kernels::Viewport& viewport, const Json& look, model::Surface surface) {
  return on_worker([&](live::Session& session) { return session.draw(viewport, look, surface); });
}

Json Stage::call(const Caller& caller, const std::string& name, Json arguments) {
  const Level level = level_for(name);
  require_level(caller, level);
  const auto job = [&](live::Session& session) {
    if (name == "ask") return ask(session, caller, arguments);
    return name == "edit" ? edit(session, caller, arguments) : steer(session, name, arguments);
  };
  Json answer = on_worker(job);
  if (level != Level::read) mirror_.note_write();
  return answer;
}

Json Stage::ask(live::Session& session, const Caller& caller, const Json& arguments) const {
  Json answer = session.call("ask", arguments);
  if (critters_in(session) == nullptr) return answer;
  Json& critter = answer.contains("critter") ? answer["critter"] : answer;
  if (critter.contains("program") && !owners_->may_read(caller, critter["id"])) {
    critter["program"] = "// Only its creator and admins see its rules.\n";
    critter["last_rule"] = -1;
  }
  return answer;
}

void Stage::check_placing(const Arguments& arguments) const {
  constexpr std::size_t longest_name = 200;
  if (arguments.text("program", "").size() > limits_.program_bytes)
    throw HttpError(413, fmt::format("the program is past this server's limit of {} bytes", limits_.program_bytes));
  if (arguments.text("species", "").size() > longest_name)
    throw UsageError("a species' name has at most {} bytes", longest_name);
  arguments.integer("count", 0, static_cast<i64>(limits_.hexes), 0);
}

Json Stage::edit(live::Session& session, const Caller& caller, const Json& arguments) {
  const Arguments given(arguments);
  const std::string name = given.text("edit");
  critters::CritterSimulation* world = critters_in(session);
  if (world == nullptr) return session.call("edit", given);

  if (name == "place") check_placing(given);
  if (name == "remove" || name == "control" || name == "release") {
    if (name != "release") world->inspector().ask("critter", given);
    owners_->require_owner(caller, given.count("id"));
  } else if (name == "clear") {
    const Json critter = world->inspector().ask("hex", given)["critter"];
    if (!critter.is_null()) owners_->require_owner(caller, critter["id"]);
  } else if (name == "randomise") {
    require_level(caller, Level::admin);
    const critters::Laws& laws = world->setting().laws;
    const auto side = [&](const char* member, i32 now) {
      return static_cast<i32>(given.integer(member, 1, 1 << 20, now));
    };
    const auto most = std::max<u64>(limits_.hexes, world->setting().map().hex_count());
    if (const auto problem = critters::size_problem(side("cols", laws.columns), side("rows", laws.rows), most))
      throw model::Refusal("{}", *problem);
  }
  Json answer = session.call("edit", given);
  if (name == "randomise") owners_ = std::make_shared<Owners>();
  if (answer.contains("first_id"))
    owners_->add(caller, answer["first_id"], answer["count"], !given.has("like") && !given.has("founder"));
  return answer;
}

Json Stage::steer(live::Session& session, const std::string& name, const Json& arguments) {
  const Arguments given(arguments);
  const auto most_steps = static_cast<i64>(limits_.steps);
  if (name == "step" && given.integer("count", 0, most_steps, 1) + session.status().pending > limits_.steps)
    throw model::Refusal("{} steps are still to be taken, and the limit is {}", session.status().pending, most_steps);
  if (name == "reset" && given.has("settings"))
    throw model::Refusal("constants that need a new start can only be given where the server is started");
  if (name == "set" && session.status().kind == "pattern") {
    for (const auto& setting : given.object("settings").items()) {
      const std::string rule = Arguments(given.object("settings")).text(setting.key().c_str());
      if (lower_case(setting.key()) == "rule" && !is_written_out(rule))
        throw model::Refusal(
            "a rule must be written out, as B3/S23 is, since a name would be looked for among the files");
    }
  }
  Json answer = session.call(name, given);
  if (name == "reset") owners_ = std::make_shared<Owners>();
  return answer;
}

void Stage::take_steps(const Caller& caller, const Json& arguments) {
  require_level(caller, Level::write);
  const auto start = [&](live::Session& session) {
    if (session.status().running) throw model::Refusal("the world is running: POST /run with a rate of 0 stops it");
    session.call("dismiss", Json());
    steer(session, "step", arguments);
    return session.status().step + session.status().pending;
  };
  const u64 goal = on_worker(start);
  std::shared_ptr<const live::Status> status = worker_.status();
  while (status->pending > 0 && status->step < goal && !closing_) status = worker_.await_change(status, 0.1);
  mirror_.note_write();
  if (status->step < goal && !status->error.empty()) throw model::Refusal("{}", status->error);
  if (status->step < goal) require_open();
}

void Stage::await_status_after(u64 serial) {
  std::shared_ptr<const live::Status> status = worker_.status();
  for (int turn = 0; turn < 10 && status->serial == serial && !closing_; ++turn)
    status = worker_.await_change(status, 0.1);
}

void Stage::replace_world(const std::string& description) {
  const auto replace = [&](live::Session& session) {
    model::Request request = request_like(session);
    request.most_hexes = limits_.hexes;
    request.on_reading = [](const std::filesystem::path& /*path*/) {
      throw Error("a posted world cannot name critter files: POST /critters adds critters");
    };
    try {
      session.open({{}, "critters", request, Source("posted world", description)});
    } catch (const Error& error) {
      session.call("dismiss", Json());
      throw model::Refusal("{}", error.what());
    }
    owners_ = std::make_shared<Owners>();
  };
  on_worker(replace);
  mirror_.note_write();
}

}  // namespace biota::host::server
