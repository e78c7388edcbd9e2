// Cross-origin resource sharing: which pages from elsewhere a browser lets read this server's replies.
#pragma once

#include "host/server/exchange.hpp"

namespace biota::host::server {

class Cors {
 public:
  /// Each is as https://example.org:8000, or * for any. Throws a UsageError for another form.
  explicit Cors(const std::vector<std::string>& origins);
  Cors() = default;

  /// Whether it is a browser's question of what it may send. The answer needs no session, and has no body.
  bool is_preflight(const HttpRequest& request) const { return request.method == "OPTIONS" && allows(request.origin); }
  /// Failures have them too, so that a page can read the cause.
  void add_headers(const HttpRequest& request, HttpReply& reply) const;

 private:
  bool allows(const std::string& origin) const;

  std::vector<std::string> origins_;
};

}  // namespace biota::host::server
