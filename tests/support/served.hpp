// A `biota serve` on a free port of the loopback address, and its users.
#pragma once

#include "host/server/client.hpp"
#include "tests/support/environment.hpp"

namespace biota::tests {

class Served {
 public:
  /// `words` are split at spaces. Each level's password is its name and "-secret".
  explicit Served(const std::string& words = "", int port = 0);

  const std::string& url() const { return url_; }
  int port() const { return std::stoi(url_.substr(url_.rfind(':') + 1)); }
  Finished end_with(int signal);

 private:
  host::system::Process process_;
  std::string url_;
};

class User {
 public:
  using Json = host::model::Json;

  User(const Served& server, const std::string& level);

  host::server::HttpReply send(const std::string& method, const std::string& target, const std::string& body = "");
  /// These throw an Error unless the request succeeds.
  Json get(const std::string& target) { return answer("GET", target, ""); }
  Json post(const std::string& target, const Json& body = Json::object()) {
    return answer("POST", target, body.dump());
  }

  u64 session() const { return session_; }

 private:
  Json answer(const std::string& method, const std::string& target, const std::string& body);

  host::server::Client client_;
  u64 session_ = 0;
};

}  // namespace biota::tests
