// A request and its reply, apart from the library that carries them.
#pragma once

#include <map>

#include "host/live/commands.hpp"
#include "host/model/json_reading.hpp"

namespace biota::host::server {

using model::Arguments;
using model::Json;

using live::Level;

/// Those that a password can give.
inline const std::vector<std::string> level_names{"read", "write", "admin"};

struct Caller {
  u64 session = 0;
  Level level = Level::read;
  /// A secret that stays the same from one session to the next. Critters belong to it.
  std::string user;
};

struct Limits {
  u64 body_bytes = u64{8} << 20;
  u64 program_bytes = u64{64} << 10;
  /// Asked for and not yet taken.
  u64 steps = 1'000'000;
  /// In a world that a client makes.
  u64 hexes = 4'000'000;
  /// For a request to arrive, and again for its reply to leave. A body adds to it.
  double request_seconds = 10;
};

struct HttpRequest {
  std::string method;
  std::string path;
  std::multimap<std::string, std::string> query;
  std::string body;
  /// The address that it came from.
  std::string peer;
  /// Of the page that a browser sends it for, in lower case, or empty.
  std::string origin;

  /// Sets the path and the query from the two as they were sent.
  void set_target(std::string_view target);
  /// The query as an object, with whatever reads as a number as one.
  Json parameters() const;
};

struct HttpReply {
  int status = 200;
  std::string body;
  std::string type = "application/json; charset=utf-8";
  std::map<std::string, std::string> headers;
  /// The caller's, for the log.
  std::optional<Level> level;

  static HttpReply of(const Json& json, int status = 200) { return {status, model::to_text(json)}; }
};

/// A failure with a status of its own.
class HttpError : public Error {
 public:
  HttpError(int code, const std::string& message) : Error("{}", message), status(code) {}
  int status;
};

class BodyTooLarge : public HttpError {
 public:
  explicit BodyTooLarge(u64 limit)
      : HttpError(413, fmt::format("the body is past this server's limit of {} bytes", limit)) {}
};

/// The session is unknown, so logging in again may help.
class NoSession : public HttpError {
 public:
  NoSession() : HttpError(401, "session_id is missing, wrong or expired: POST /login gives one") {}
};

/// Throws an HttpError unless the caller has that level.
void require_level(const Caller& caller, Level level);

/// Throws a UsageError that names `what`.
model::ParsedJson parse_json(std::string_view text, std::string_view what);

/// The reply to whatever is being caught.
HttpReply reply_to_failure();

}  // namespace biota::host::server
