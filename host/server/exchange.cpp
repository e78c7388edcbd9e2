#include "host/server/exchange.hpp"

#include "base/report.hpp"

#include "base/text.hpp"
#include "host/server/codings.hpp"

namespace biota::host::server {

model::ParsedJson parse_json(std::string_view text, std::string_view what) {
  // Copying and printing JSON recurse.
  constexpr int deepest = 17;
  model::ParsedJson parsed = model::read_json(text, deepest);
  if (parsed.fault.empty()) return parsed;
  if (parsed.offset == 0) throw UsageError("{} is nested more than {} deep", what, deepest - 1);
  throw UsageError("{} is not JSON: at byte {}, {}", what, parsed.offset, parsed.fault);
}

void HttpRequest::set_target(std::string_view target) {
  target = target.substr(0, target.find('#'));
  const std::size_t mark = target.find('?');
  path = percent_decoded(target.substr(0, mark), false);
  if (mark == std::string_view::npos) return;
  for (const std::string_view pair : split(target.substr(mark + 1), '&')) {
    const std::size_t equals = std::min(pair.find('='), pair.size());
    if (!pair.empty())
      query.emplace(percent_decoded(pair.substr(0, equals), true),
                    percent_decoded(pair.substr(std::min(equals + 1, pair.size())), true));
  }
}

Json HttpRequest::parameters() const {
  Json object = Json::object();
  for (const auto& [name, text] : query) {
    const std::optional<i64> whole = parse_number<i64>(text);
    const std::optional<f64> real = parse_number<f64>(text);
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
