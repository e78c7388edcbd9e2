// A session without a thread, which does at once all that it is told.
#pragma once

#include "host/live/session.hpp"
#include "host/server/command_json.hpp"
#include "tests/support/backends.hpp"

namespace biota::tests {

constexpr u64 ample_history = u64{1} << 28;

class Sitting : public host::live::Session {
 public:
  using Json = host::model::Json;

  Sitting(const BackendCase& backend, const host::live::Recipe& recipe, u64 history = ample_history)
      : Session(backend.open(), {.watches_files = true, .history_bytes = history}, [](const host::live::Status&) {}) {
    open(recipe);
  }

  /// A command by the name and the members that the server gives it.
  Json tell(const std::string& name, const Json& members = {}) {
    Json answer = call(host::server::with_members(host::server::command_named(name), members));
    while (status().pending > 0 || !status().past.goal.empty()) work();
    return answer;
  }

  void step(u64 count) { tell("step", {{"count", count}}); }
  void rewind(u64 step) { tell("rewind", {{"step", step}}); }
  Json ask(const std::string& topic, const Json& members = {}) {
    return call(host::live::command::Ask{topic, members});
  }
  Json edit(const std::string& name, const Json& members) { return call(host::live::command::Edit{name, members}); }
  void set(const std::string& name, const std::string& value) { tell("set", {{"settings", {{name, value}}}}); }
  u64 hash() { return simulation().hash(); }
};

}  // namespace biota::tests
