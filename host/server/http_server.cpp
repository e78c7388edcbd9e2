#include "host/server/http_server.hpp"

#include <list>

#include "host/server/conversation.hpp"

namespace biota::host::server {

HttpServer::HttpServer(live::Worker& worker, Service& service, const ApiOptions& options, const std::string& host,
                       int port, RequestLog* log)
    : api_(worker, service, options),
      limits_(options.limits),
      cors_(options.cors),
      log_(log),
      listener_(host, port),
      accepting_(std::async(std::launch::async, [this] { accept_clients(); })) {}

HttpServer::~HttpServer() {
  close();
  accepting_.wait();
}

void HttpServer::close() {
  stage().close();
  listener_.stop();
}

/// A thread to a connection, so that a slow client holds up nobody else. Past the limit, connections wait.
void HttpServer::accept_clients() {
  // A process may usually have 1,024 files open, and a checkpoint must still find a descriptor.
  constexpr std::size_t most_connections = 900;
  std::list<std::future<void>> running;
  const auto is_full = [&] {
    running.remove_if(
        [](const auto& thread) { return thread.wait_for(std::chrono::seconds(0)) == std::future_status::ready; });
    return running.size() >= most_connections;
  };
  while (std::optional<Connection> connection = listener_.accept()) {
    try {
      running.push_back(std::async(std::launch::async, &HttpServer::serve, this, std::move(*connection)));
    } catch (const std::system_error&) {
      // The system has no thread to spare, so this client is turned away.
    }
    while (is_full() && !listener_.await_stop(0.001)) {
    }
  }
}

void HttpServer::serve(Connection connection) {
  Conversation conversation(std::move(connection), limits_);
  while (conversation.await_request()) {
    HttpRequest request;
    HttpReply reply;
    try {
      conversation.read(request);
      reply = cors_.is_preflight(request) ? HttpReply{204} : api_.answer(request);
    } catch (const std::exception&) {
      reply = reply_to_failure();
    }
    cors_.add_headers(request, reply);
    if (log_ != nullptr) log_->add(request, reply, conversation.seconds());
    if (!conversation.write(reply)) return;
  }
}

}  // namespace biota::host::server
