// The API on a TCP port.
#pragma once

#include "host/server/api.hpp"
#include "host/server/request_log.hpp"
#include "host/server/socket.hpp"

namespace biota::host::server {

class HttpServer {
 public:
  /// It answers from now on. Port 0 takes any that is free. `log` may be null. Throws an Error if it cannot listen.
  HttpServer(live::Worker& worker, Service& service, const ApiOptions& options, const std::string& host, int port,
             RequestLog* log);
  HttpServer(const HttpServer&) = delete;
  HttpServer& operator=(const HttpServer&) = delete;
  /// Closes it, and waits for the answers that are being worked out.
  ~HttpServer();

  int port() const { return listener_.port(); }
  Stage& stage() { return api_.stage(); }
  /// Returns at once. No request changes the model after the job that the worker has in hand.
  void close();

 private:
  void accept_clients();
  void serve(Connection connection);

  Api api_;
  Limits limits_;
  Cors cors_;
  RequestLog* log_;
  Listener listener_;
  std::future<void> accepting_;
};

}  // namespace biota::host::server
