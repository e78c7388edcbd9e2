// What a route reads from a request, and warnings of whatever else the request holds.
#pragma once

#include "host/server/exchange.hpp"

namespace biota::host::server {

/// The names that a route reads, with spaces between them. "*" is for a route that passes on whatever it is given.
struct InputNames {
  std::string_view query;
  std::string_view body;
};

class Inputs {
 public:
  /// Throws a UsageError if the route reads a body, and that is not JSON. A name that is in both lists may come in
  /// either place, and is then found in `body`.
  Inputs(const HttpRequest& request, InputNames names);

  /// An empty one is null.
  const Json& body() const { return body_; }
  /// With whatever reads as a number as one.
  const Json& query() const { return query_; }

  void warn(std::string message);
  /// Puts any warnings in a header, and in the body too if that is a JSON object.
  void add_warnings_to(HttpReply& reply) const;

 private:
  void read_body(std::string_view text, std::string_view names);
  void read_parameter(const HttpRequest& request, const std::string& name, InputNames names);

  Json body_;
  Json query_;
  std::vector<std::string> warnings_;
};

}  // namespace biota::host::server
