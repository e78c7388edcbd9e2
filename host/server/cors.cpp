#include "host/server/cors.hpp"

#include <regex>

#include "base/text.hpp"

namespace biota::host::server {

Cors::Cors(const std::vector<std::string>& origins) {
  // A page that was opened from a file has the origin "null". A browser leaves out a scheme's usual port.
  static const std::regex form(R"((\*|null|[a-z][a-z0-9+.-]*://(?:[\w.-]+|\[[\da-f:]+\])(?::\d{1,5})?)/?)");
  static const std::regex usual_port(R"(^(?:(http://.*):80|(https://.*):443)$)");
  constexpr std::size_t longest = 300;
  for (const std::string& given : origins) {
    const std::string origin = lower_case(given);
    std::smatch parts;
    if (origin.size() > longest || !std::regex_match(origin, parts, form))
      throw UsageError("--cors {}: an origin is as http://localhost:3000, without a path; or * for any", given);
    origins_.push_back(std::regex_replace(parts.str(1), usual_port, "$1$2"));
  }
}

bool Cors::allows(const std::string& origin) const {
  return !origin.empty() && std::ranges::count(origins_, "*") + std::ranges::count(origins_, origin) > 0;
}

void Cors::add_headers(const HttpRequest& request, HttpReply& reply) const {
  if (!origins_.empty()) reply.headers["Vary"] = "Origin";
  if (!allows(request.origin)) return;
  reply.headers["Access-Control-Allow-Origin"] = std::ranges::count(origins_, "*") > 0 ? "*" : request.origin;
  reply.headers["Access-Control-Expose-Headers"] = "Biota-Version, Biota-Step, Biota-Settled, Biota-Warnings";
  if (request.method != "OPTIONS") return;
  reply.headers["Access-Control-Allow-Methods"] = "GET, POST, DELETE";
  reply.headers["Access-Control-Allow-Headers"] = "*";
  reply.headers["Access-Control-Max-Age"] = "3600";
}

}  // namespace biota::host::server
