#include "host/server/inputs.hpp"

#include "base/text.hpp"

namespace biota::host::server {
namespace {

bool is_among(std::string_view name, std::string_view names) {
  const std::vector<std::string_view> all = split(names, ' ');
  return !name.empty() && std::find(all.begin(), all.end(), name) != all.end();
}

std::string what_is_read(std::string_view names) {
  if (names.empty()) return "none";
  const std::vector<std::string_view> all = split(names, ' ');
  return list_words({all.begin(), all.end()});
}

/// A client's text, kept short, since a warning also goes in a header.
std::string quoted_name(std::string_view name) { return fmt::format("'{}'", name.substr(0, 40)); }

}  // namespace

Inputs::Inputs(const HttpRequest& request, InputNames names) : query_(request.parameters()) {
  if (!trim(request.body).empty()) read_body(request.body, names.body);
  for (const auto& parameter : query_.items()) read_parameter(request, parameter.key(), names);
}

void Inputs::read_body(std::string_view text, std::string_view names) {
  if (names.empty()) return warn("the body is ignored: this route takes none");
  model::ParsedJson parsed = parse_json(text, "the body");
  body_ = std::move(parsed.value);
  if (parsed.repeated) warn(fmt::format("the body has {} twice, and the last counts", quoted_name(*parsed.repeated)));
  if (names == "*" || !body_.is_object()) return;
  for (const auto& member : body_.items()) {
    if (!is_among(member.key(), names))
      warn(fmt::format("{} in the body is ignored: this route takes {}", quoted_name(member.key()),
                       what_is_read(names)));
  }
}

void Inputs::read_parameter(const HttpRequest& request, const std::string& name, InputNames names) {
  if (request.query.count(name) > 1)
    warn(fmt::format("the query has {} more than once, and the {} counts", quoted_name(name),
                     name == "session_id" ? "first" : "last"));
  if (name == "session_id" || names.query == "*") return;
  if (!is_among(name, names.query))
    return warn(fmt::format("{} in the query is ignored: this route takes {}", quoted_name(name),
                            is_among(name, names.body) ? "it in the body" : what_is_read(names.query)));
  if (!is_among(name, names.body) || !(body_.is_object() || body_.is_null())) return;
  if (!Arguments(body_).has(name.c_str())) {
    body_[name] = query_[name];
  } else if (body_[name] != query_[name]) {
    warn(fmt::format("{} in the query is ignored: the body has it too", quoted_name(name)));
  }
}

void Inputs::warn(std::string message) {
  constexpr std::size_t most_warnings = 8;
  if (warnings_.size() < most_warnings) warnings_.push_back(std::move(message));
}

void Inputs::add_warnings_to(HttpReply& reply) const {
  if (warnings_.empty()) return;
  const std::string list = Json(warnings_).dump(-1, ' ', true, Json::error_handler_t::replace);
  reply.headers["Biota-Warnings"] = list;
  // A world's text can be many megabytes, so it is not parsed again.
  if (reply.body.starts_with('{') && reply.body.ends_with('}'))
    reply.body.insert(reply.body.size() - 1, fmt::format("{}\"warnings\":{}", reply.body.size() > 2 ? "," : "", list));
}

}  // namespace biota::host::server
