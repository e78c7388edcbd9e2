#include "host/server/page.hpp"

#include "kernels/embedded.hpp"

namespace biota::host::server {
namespace {

constexpr kernels::EmbeddedFile page_files[] = {
#include "host/server/page.inc"
};

/// Even if a user's text were ever taken for markup, the browser would run none of it and send nothing elsewhere.
constexpr const char* content_policy =
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

std::string media_type_of(std::string_view name) {
  if (name.ends_with(".svg")) return "image/svg+xml";
  return fmt::format("text/{}; charset=utf-8", name.ends_with(".js") ? "javascript" : name.substr(name.rfind('.') + 1));
}

}  // namespace

std::optional<HttpReply> page_file(std::string_view path) {
  const std::string wanted = fmt::format("host/server{}", path.empty() ? "/page/index.html" : path);
  for (const kernels::EmbeddedFile& file : page_files) {
    if (file.path != wanted) continue;
    return HttpReply{200,
                     std::string(file.text),
                     media_type_of(file.path),
                     {{"Content-Security-Policy", content_policy},
                      {"X-Content-Type-Options", "nosniff"},
                      {"Referrer-Policy", "no-referrer"},
                      {"Cache-Control", "no-cache"}}};
  }
  return std::nullopt;
}

}  // namespace biota::host::server
