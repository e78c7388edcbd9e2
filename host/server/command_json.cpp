#include "host/server/command_json.hpp"

namespace biota::host::server {
namespace {

namespace command = live::command;
using model::Arguments;
using model::Json;

template <class... Each>
std::vector<live::Command> one_of_each(const std::variant<Each...>& /*any*/) {
  return {Each{}...};
}

template <class Type, class... Others>
constexpr bool is_one_of = (std::is_same_v<Type, Others> || ...);

command::Changes changes_in(const Arguments& given) {
  command::Changes changes;
  if (given.has("seed")) changes.seed = given.count("seed");
  if (given.has("init")) changes.init = given.text("init");
  if (given.has("creature")) changes.creature = given.text("creature");
  if (!given.has("settings")) return changes;
  const Json& settings = given.object("settings");
  changes.settings.emplace();
  for (const auto& item : settings.items())
    (*changes.settings)[item.key()] = Arguments(settings).text(item.key().c_str());
  return changes;
}

/// A step may be past what a number in JSON can hold, so it may also be text.
BigInt step_in(const Json& members) {
  const Arguments given(members);
  if (!given.has("step") || !members["step"].is_string()) return given.count("step");
  if (const std::optional<BigInt> step = parse_count(given.text("step"))) return *step;
  throw UsageError("'step' must be a whole number from 0 up");
}

template <class Value>
void put_member(Json& members, const char* name, const std::optional<Value>& value) {
  if (value) members[name] = *value;
}

}  // namespace

live::Command command_named(std::string_view name) {
  for (const live::Command& each : one_of_each(live::Command())) {
    if (live::signature_of(each).name == name && live::signature_of(each).level != live::Level::local) return each;
  }
  throw model::NotFound("there is no command '{}'", name);
}

live::Command with_members(live::Command command, const Json& members) {
  const Arguments given(members);
  const auto fill = [&]<class Each>(Each& each) {
    if constexpr (is_one_of<Each, command::Ask>) each = {given.text("topic"), members};
    if constexpr (is_one_of<Each, command::Edit>) each = {given.text("edit"), members};
    if constexpr (is_one_of<Each, command::Step>) each.count = given.integer("count", 0, i64{1} << 40, 1);
    if constexpr (is_one_of<Each, command::Reset, command::Set>) each.changes = changes_in(given);
    if constexpr (is_one_of<Each, command::Set>)
      std::tie(each.continues, each.is_passing) = std::pair(given.flag("continues"), given.flag("passing"));
    if constexpr (is_one_of<Each, command::Rewind>) each.step = step_in(members);
    if constexpr (is_one_of<Each, command::Undo, command::Redo>) each.count = given.integer("count", 1, 1 << 20, 1);
    if constexpr (is_one_of<Each, command::Run>) {
      if (given.has("rate")) each.rate = given.real("rate", 0, 1e300);
      if (given.has("running")) each.running = given.flag("running");
      if (given.has("doubling")) each.doubling = given.flag("doubling");
    }
  };
  std::visit(fill, command);
  return command;
}

Json members_of(const live::Command& command) {
  Json members = Json::object();
  const auto describe = [&]<class Each>(const Each& each) {
    if constexpr (is_one_of<Each, command::Ask, command::Edit>) members = each.members;
    if constexpr (is_one_of<Each, command::Ask>) members["topic"] = each.topic;
    if constexpr (is_one_of<Each, command::Edit>) members["edit"] = each.edit;
    if constexpr (is_one_of<Each, command::Step, command::Undo, command::Redo>) members["count"] = each.count;
    if constexpr (is_one_of<Each, command::Rewind>) members["step"] = each.step.text();
    if constexpr (is_one_of<Each, command::Set>)
      members = {{"continues", each.continues}, {"passing", each.is_passing}};
    if constexpr (is_one_of<Each, command::Reset, command::Set>) {
      put_member(members, "seed", each.changes.seed);
      put_member(members, "init", each.changes.init);
      put_member(members, "creature", each.changes.creature);
      put_member(members, "settings", each.changes.settings);
    }
    if constexpr (is_one_of<Each, command::Run>) {
      put_member(members, "rate", each.rate);
      put_member(members, "running", each.running);
      put_member(members, "doubling", each.doubling);
    }
  };
  std::visit(describe, command);
  return members;
}

}  // namespace biota::host::server
