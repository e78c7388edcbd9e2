// The routes of docs/server.md. Any thread may call.
#pragma once

#include "host/server/accounts.hpp"
#include "host/server/stage.hpp"

namespace biota::host::server {

struct ApiOptions {
  Passwords passwords;
  double session_seconds = 3600;
  Limits limits;
};

class Api {
 public:
  /// The worker's session must have a model open.
  Api(live::Worker& worker, const ApiOptions& options);

  /// A failure is a reply too.
  HttpReply answer(const HttpRequest& request);
  void close() { stage_.close(); }

 private:
  HttpReply route(const HttpRequest& request);
  HttpReply log_in(const HttpRequest& request);

  system::Stopwatch clock_;
  Accounts accounts_;
  Stage stage_;
};

}  // namespace biota::host::server
