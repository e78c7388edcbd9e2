// A request and its reply, apart from the library that carries them.
#pragma once

#include <map>

#include "host/model/arguments.hpp"

namespace biota::host::server {

using model::Arguments;
using model::Json;

enum class Level { read, write, admin };
inline const std::vector<std::string> level_names{"read", "write", "admin"};

struct Caller {
  u64 session = 0;
  Level level = Level::read;
};

struct HttpRequest {
  std::string method;
  std::string path;
  std::multimap<std::string, std::string> query;
  std::string body;
  /// The address that it came from.
  std::string peer;

  /// An empty body is null. Throws a UsageError for one that is not JSON.
  Json json() const;
  /// The query as an object, with whatever reads as a number as one.
  Json parameters() const;
};

struct HttpReply {
  int status = 200;
  std::string body;
  /// Naming the character set also keeps cpp-httplib from compressing, which costs more than a world's step.
  std::string type = "application/json; charset=utf-8";
  std::map<std::string, std::string> headers;

  static HttpReply of(const Json& json, int status = 200) { return {status, model::to_text(json)}; }
};

/// A failure with a status of its own.
class HttpError : public Error {
 public:
  HttpError(int code, const std::string& message) : Error("{}", message), status(code) {}
  int status;
};

/// The session is unknown, so logging in again may help.
class NoSession : public HttpError {
 public:
  NoSession() : HttpError(401, "session_id is missing, wrong or expired: POST /login gives one") {}
};

/// Throws an HttpError unless the caller has that level.
void require_level(const Caller& caller, Level level);

/// Throws a UsageError that names `what`.
Json parse_json(std::string_view text, std::string_view what);

/// The reply to whatever is being caught.
HttpReply reply_to_failure();

}  // namespace biota::host::server
