#include "host/server/exchange.hpp"

#include "dsl/common/text.hpp"

namespace biota::host::server {

Json parse_json(std::string_view text, std::string_view what) {
  // Copying and printing JSON recurse.
  constexpr int deepest = 16;
  try {
    return Json::parse(text, [&](int depth, Json::parse_event_t /*event*/, Json& /*parsed*/) {
      if (depth > deepest) throw UsageError("{} is nested more than {} deep", what, deepest);
      return true;
    });
  } catch (const Json::exception& error) {
    const std::string_view cause = error.what();
    throw UsageError("{} is not JSON:{}", what, cause.substr(cause.find(']') + 1, 200));
  }
}

Json HttpRequest::json() const { return dsl::trim(body).empty() ? Json() : parse_json(body, "the body"); }

Json HttpRequest::parameters() const {
  Json object = Json::object();
  for (const auto& [name, text] : query) {
    const std::optional<i64> whole = dsl::parse_number<i64>(text);
    const std::optional<f64> real = dsl::parse_number<f64>(text);
    object[name] = whole ? Json(*whole) : real ? Json(*real) : Json(text);
  }
  return object;
}

void require_level(const Caller& caller, Level level) {
  if (caller.level >= level) return;
  throw HttpError(401, fmt::format("that takes the level '{}', and this session has '{}'",
                                   level_names[static_cast<int>(level)], level_names[static_cast<int>(caller.level)]));
}

HttpReply reply_to_failure() {
  const auto reply = [](int status, const std::exception& error) {
    return HttpReply::of({{"error", error.what()}}, status);
  };
  try {
    throw;
  } catch (const NoSession& error) {
    return HttpReply::of({{"error", error.what()}, {"log_in", true}}, error.status);
  } catch (const HttpError& error) {
    return reply(error.status, error);
  } catch (const UsageError& error) {
    return reply(400, error);
  } catch (const SourceError& error) {
    return reply(400, error);
  } catch (const model::NotFound& error) {
    return reply(404, error);
  } catch (const Error& error) {
    return reply(406, error);
  } catch (const std::exception& error) {
    return reply(500, error);
  }
}

}  // namespace biota::host::server
