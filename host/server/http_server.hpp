// The API on a TCP port.
#pragma once

#include "host/server/api.hpp"

namespace biota::host::server {

class HttpServer {
 public:
  /// It answers from now on. Port 0 takes any that is free. Throws an Error if it cannot listen.
  HttpServer(live::Worker& worker, const ApiOptions& options, const std::string& host, int port);
  HttpServer(const HttpServer&) = delete;
  HttpServer& operator=(const HttpServer&) = delete;
  /// Finishes the requests in hand.
  ~HttpServer();

  int port() const { return port_; }

 private:
  class Listener;

  Api api_;
  std::unique_ptr<Listener> listener_;
  int port_;
  std::future<void> listening_;
};

}  // namespace biota::host::server
