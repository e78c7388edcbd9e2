#include "host/server/client.hpp"

#include <httplib.h>

#include <csignal>
#include <regex>

namespace biota::host::server {

Client::Client(const std::string& url) : url_(url) {
  static const std::regex form(R"(((?:https?://)?(?:[\w.-]+|\[[\da-fA-F:]+\])(?::\d{1,5})?)((?:/[\w.~-]+)*)/?)");
  std::smatch parts;
  if (url.size() > 2000 || !std::regex_match(url, parts, form))
    throw UsageError("'{}' is not an address such as http://localhost:8080", url);
  // A server that goes away must not end this process.
  std::signal(SIGPIPE, SIG_IGN);
  prefix_ = parts[2];
  client_ = std::make_unique<httplib::Client>(parts[1]);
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
