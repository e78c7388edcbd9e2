// The routes of docs/server.md. Any thread may call.
#pragma once

#include "host/server/accounts.hpp"
#include "host/server/cors.hpp"
#include "host/server/inputs.hpp"
#include "host/server/stage.hpp"

namespace biota::host::server {

struct ApiOptions {
  Passwords passwords;
  double session_seconds = 3600;
  Limits limits;
  Cors cors;
};

class Api {
 public:
  /// The worker's session must have a model open.
  Api(live::Worker& worker, Service& service, const ApiOptions& options);

  /// A failure is a reply too.
  HttpReply answer(const HttpRequest& request);
  Stage& stage() { return stage_; }

 private:
  /// What has been learnt of a request, which its reply carries even if it fails.
  struct Reading {
    std::optional<Level> level;
    std::optional<Inputs> inputs;
  };

  HttpReply route(const HttpRequest& request, Reading& reading);
  HttpReply log_in(const HttpRequest& request, Reading& reading);
  /// The user that a login names, or the one who had the session that it names.
  std::optional<std::string> returning_user(Inputs& inputs);

  system::Stopwatch clock_;
  std::mutex large_logins_;
  Accounts accounts_;
  Stage stage_;
  std::vector<Route> routes_;
};

}  // namespace biota::host::server
