// What a language adds to the server: routes of its own, and rules on who may do what to its models.
#pragma once

#include "host/live/worker.hpp"
#include "host/server/inputs.hpp"

namespace biota::host::server {

class Stage;

/// A request that has found its route.
struct Call {
  Stage& stage;
  const Inputs& inputs;
  Caller caller;
  /// What stands for the * of the route.
  std::string part;
};

struct Route {
  std::string_view method;
  std::string_view path;
  Level level;
  InputNames inputs;
  std::function<HttpReply(const Call&)> answer;
};

class Service {
 public:
  virtual ~Service() = default;

  /// They are good while it lives. Any thread may follow one.
  virtual std::vector<Route> routes() = 0;
  /// Called on a request's thread, after a change to the model and before its reply.
  virtual void note_write() = 0;

  // These are called on the worker's thread.
  /// As Session::call, for a caller who has the command's level. It may refuse, or keep part of the answer back.
  virtual Json call(live::Session& session, const Caller& caller, const live::Command& command) = 0;
  /// Once a checkpoint has been written, for what else a restart needs.
  virtual void save_beside(live::Session& session, const std::filesystem::path& checkpoint) = 0;
};

}  // namespace biota::host::server
