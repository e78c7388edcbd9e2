// One connection to a server, for one thread at a time.
#pragma once

#include <memory>

#include "host/server/exchange.hpp"

namespace httplib {
class Client;
}

namespace biota::host::server {

class Client {
 public:
  /// As http://host:port, with a path or without. Throws a UsageError for any other form.
  explicit Client(const std::string& url);
  Client(const Client&) = delete;
  Client& operator=(const Client&) = delete;
  ~Client();

  /// `target` is a path and its query. Throws an Error if no reply comes.
  HttpReply send(const std::string& method, const std::string& target, const std::string& body = "");
  /// From any thread, ends the wait for a reply.
  void interrupt();

 private:
  std::string url_;
  std::string prefix_;
  std::unique_ptr<httplib::Client> client_;
};

}  // namespace biota::host::server
