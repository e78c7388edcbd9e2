#include "host/server/client.hpp"

#include <httplib.h>

#include <csignal>
#include <regex>

#include "host/system/process.hpp"

namespace biota::host::server {
namespace {

#if BIOTA_SELF_CONTAINED
/// An OpenSSL that comes with Biota would look for its settings and certificates where it was built.
std::unique_ptr<httplib::Client> make_client(const std::string& address) {
  OPENSSL_init_ssl(OPENSSL_INIT_NO_LOAD_CONFIG, nullptr);
  auto client = std::make_unique<httplib::Client>(address);
  // Debian's bundle, Red Hat's, SUSE's and Arch's. If there is none, the last is named, and no server is trusted.
  std::string bundle;
  for (const char* each : {"/etc/ssl/certs/ca-certificates.crt", "/etc/pki/tls/certs/ca-bundle.crt",
                           "/etc/ssl/ca-bundle.pem", "/etc/ssl/cert.pem"}) {
    if (std::error_code ignored; !std::filesystem::exists(bundle, ignored)) bundle = each;
  }
  client->set_ca_cert_path(system::environment_variable("SSL_CERT_FILE").value_or(bundle));
  return client;
}
#else
std::unique_ptr<httplib::Client> make_client(const std::string& address) {
#ifndef CPPHTTPLIB_OPENSSL_SUPPORT
  if (address.starts_with("https:")) throw Error("cannot reach {}: this Biota's cpp-httplib lacks OpenSSL", address);
#endif
  return std::make_unique<httplib::Client>(address);
}
#endif

}  // namespace

Client::Client(const std::string& url) : url_(url) {
  static const std::regex form(R"(((?:https?://)?(?:[\w.-]+|\[[\da-fA-F:]+\])(?::\d{1,5})?)((?:/[\w.~-]+)*)/?)");
  std::smatch parts;
  if (url.size() > 2000 || !std::regex_match(url, parts, form))
    throw UsageError("'{}' is not an address such as http://localhost:8080", url);
  // A server that goes away must not end this process.
  std::signal(SIGPIPE, SIG_IGN);
  prefix_ = parts[2];
  client_ = make_client(parts[1]);
  client_->set_keep_alive(true);
  client_->set_tcp_nodelay(true);
  client_->set_connection_timeout(3);
  client_->set_read_timeout(30);
}

Client::~Client() = default;

HttpReply Client::send(const std::string& method, const std::string& target, const std::string& body) {
  httplib::Request request;
  request.method = method;
  request.path = prefix_ + target;
  request.body = body;
  if (!body.empty()) request.set_header("Content-Type", "application/json");
  httplib::Result result = client_->send(request);
  if (!result) throw Error("there is no answer from {}", url_);
  return {result->status,
          std::move(result->body),
          result->get_header_value("Content-Type"),
          {result->headers.begin(), result->headers.end()}};
}

void Client::interrupt() { client_->stop(); }

}  // namespace biota::host::server
