#include "host/server/api.hpp"

#include "base/text.hpp"
#include "host/server/command_json.hpp"
#include "host/server/page.hpp"
#include "kernels/embedded.hpp"

namespace biota::host::server {
namespace {

constexpr kernels::EmbeddedFile descriptions[] = {
#include "host/server/openapi.inc"
};

HttpReply post_step(const Call& call) {
  call.stage.take_steps(call.caller, with_members(live::command::Step{}, call.inputs.body()));
  return HttpReply::of(call.stage.status());
}

HttpReply post_run(const Call& call) {
  const f64 rate = Arguments(call.inputs.body()).real("rate", -1e300, 1e300);
  if (rate < 0) throw model::Refusal("'rate' cannot be negative");
  call.stage.call(call.caller, rate > 0 ? live::Command(live::command::Run{rate, true}) : live::command::Stop{});
  return HttpReply::of({{"rate", std::min(rate, live::unlimited)}});
}

HttpReply answer_command(const Call& call, std::string_view name) {
  const live::Command command = command_named(name);
  require_level(call.caller, live::signature_of(command).level);
  Json answer = call.stage.call(call.caller, with_members(command, call.inputs.body()));
  return HttpReply::of({{"answer", std::move(answer)}, {"status", call.stage.status()}});
}

HttpReply get_status(const Call& call) {
  const Json& parameters = call.inputs.query();
  if (parameters.contains("after")) call.stage.await_status_after(Arguments(parameters).count("after"));
  return HttpReply::of(call.stage.status());
}

HttpReply get_picture(const Call& call) {
  constexpr i64 most_pixels = 1 << 24;
  constexpr f64 far = 1e307;
  const Json& parameters = call.inputs.query();
  const Arguments given(parameters);
  const auto width = static_cast<i32>(given.integer("width", 1, 16384, 800));
  const auto height = static_cast<i32>(given.integer("height", 1, 16384, 600));
  if (i64{width} * height > most_pixels) throw UsageError("a picture has at most {} pixels", most_pixels);
  const model::Canvas canvas = call.stage.worker().status()->canvas;
  const f64 scale = given.real("units_per_pixel", 1e-9, 1e303, std::max(canvas.width / width, canvas.height / height));
  const kernels::Viewport viewport{given.real("left", -far, far, canvas.left + (canvas.width - width * scale) / 2),
                                   given.real("top", -far, far, canvas.bottom + (canvas.height + height * scale) / 2),
                                   scale, width, height};
  const Json look = given.has("look") ? parse_json(given.text("look"), "'look'").value : parameters;
  io::Image image = io::Image::filled(width, height, 0);
  const live::Drawn drawn = call.stage.draw(viewport, look, {image.pixels.data()});
  return {200,
          io::encode_png(image, true),
          "image/png",
          {{"Biota-Version", std::to_string(drawn.version)},
           {"Biota-Step", std::to_string(drawn.step)},
           {"Biota-Settled", drawn.settled ? "true" : "false"}}};
}

/// For a model of any kind. The first that fits is taken.
const Route common_routes[] = {
    {"POST", "/step", Level::write, {"count", "count"}, post_step},
    {"POST", "/run", Level::write, {"rate", "rate"}, post_run},
    {"GET", "/status", Level::read, {"after", ""}, get_status},
    {"GET", "/picture", Level::read, {"*", ""}, get_picture},
    {"POST",
     "/call/step",
     Level::read,
     {"count", "count"},
     [](const Call& call) { return answer_command(call, "step"); }},
    {"POST",
     "/call/run",
     Level::read,
     {"rate", "rate running"},
     [](const Call& call) { return answer_command(call, "run"); }},
    {"POST", "/call/*", Level::read, {"", "*"}, [](const Call& call) { return answer_command(call, call.part); }},
};

/// What stands for the pattern's *, if the path fits.
std::optional<std::string> match(std::string_view pattern, std::string_view path) {
  const std::vector<std::string_view> wanted = split(pattern, '/');
  const std::vector<std::string_view> given = split(path, '/');
  if (wanted.size() != given.size()) return std::nullopt;
  std::string part;
  for (std::size_t i = 0; i < wanted.size(); ++i) {
    if (wanted[i] != "*" && wanted[i] != given[i]) return std::nullopt;
    if (wanted[i] == "*") part = given[i];
  }
  return part;
}

}  // namespace

Api::Api(live::Worker& worker, Service& service, const ApiOptions& options)
    : accounts_(options.passwords, options.session_seconds),
      stage_(worker, service, options.limits),
      routes_(service.routes()) {
  routes_.insert(routes_.end(), std::begin(common_routes), std::end(common_routes));
}

HttpReply Api::answer(const HttpRequest& request) {
  Reading reading;
  HttpReply reply;
  try {
    reply = route(request, reading);
  } catch (const std::exception&) {
    reply = reply_to_failure();
  }
  if (reading.inputs) reading.inputs->add_warnings_to(reply);
  reply.level = reading.level;
  return reply;
}

HttpReply Api::route(const HttpRequest& request, Reading& reading) {
  constexpr std::string_view prefix = "/CritterWorld";
  std::string_view path = request.path;
  if (path.starts_with(prefix)) path.remove_prefix(prefix.size());
  if (path.ends_with('/')) path.remove_suffix(1);
  if (request.method == "POST" && path == "/login") return log_in(request, reading);
  if (request.method == "GET" && path == "/openapi.json") return {200, std::string(descriptions[0].text)};

  if (std::optional<HttpReply> file = request.method == "GET" ? page_file(path) : std::nullopt) return std::move(*file);
  for (const Route& route : routes_) {
    const std::optional<std::string> part = match(route.path, path);
    if (!part || route.method != request.method) continue;
    const auto session = request.query.find("session_id");
    if (session == request.query.end()) throw NoSession();
    const Caller caller = accounts_.caller(parse_number<u64>(session->second).value_or(0), clock_.seconds());
    reading.level = caller.level;
    require_level(caller, route.level);
    return route.answer({stage_, reading.inputs.emplace(request, route.inputs), caller, *part});
  }
  throw model::NotFound("there is no route {} {}: GET /openapi.json lists them", request.method, request.path);
}

HttpReply Api::log_in(const HttpRequest& request, Reading& reading) {
  // JSON takes many times its text's size in memory, and anyone may send this, so large ones take turns.
  constexpr std::size_t usual_bytes = 1 << 14;
  std::unique_lock turn(large_logins_, std::defer_lock);
  if (request.body.size() > usual_bytes) turn.lock();
  Inputs inputs(request, {"session_id", "level password user session_id"});
  const Arguments given(inputs.body());
  std::optional<Level> level;
  if (given.text("level") != "highest") level = static_cast<Level>(given.choice("level", level_names));
  const Caller caller =
      accounts_.log_in(level, given.text("password"), request.peer, clock_.seconds(), returning_user(inputs));
  reading.level = caller.level;
  HttpReply reply = HttpReply::of(
      {{"session_id", caller.session}, {"level", level_names[static_cast<int>(caller.level)]}, {"user", caller.user}});
  inputs.add_warnings_to(reply);
  return reply;
}

std::optional<std::string> Api::returning_user(Inputs& inputs) {
  constexpr std::size_t longest_user = 200;
  const Arguments given(inputs.body());
  if (given.has("user")) {
    std::string user = given.text("user");
    if (user.empty() || user.size() > longest_user)
      throw UsageError("'user' must have from 1 to {} bytes", longest_user);
    return user;
  }
  const Json earlier =
      given.has("session_id") ? inputs.body()["session_id"] : inputs.query().value("session_id", Json());
  if (earlier.is_null() || earlier == 0) return std::nullopt;
  const std::string digits = earlier.is_string() ? earlier.get<std::string>() : earlier.dump();
  std::optional<std::string> user = accounts_.user_of(parse_number<u64>(digits).value_or(0));
  if (!user) inputs.warn("the earlier session_id is unknown, so this is a new user, who owns no critters");
  return user;
}

}  // namespace biota::host::server
