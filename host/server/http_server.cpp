#include "host/server/http_server.hpp"

#include <httplib.h>

#include <list>

namespace biota::host::server {
namespace {

/// A thread to a connection, so that a slow client holds up nobody else. Past the limit, connections wait.
class ConnectionThreads final : public httplib::TaskQueue {
 public:
  void enqueue(std::function<void()> connection) override {
    // The library waits with select(), which takes descriptors below 1024.
    constexpr std::size_t most_connections = 900;
    for (int patience = 0; patience == 0 || running_.size() >= most_connections; patience = 1) {
      std::this_thread::sleep_for(std::chrono::milliseconds(patience));
      running_.remove_if(
          [](const auto& thread) { return thread.wait_for(std::chrono::seconds(0)) == std::future_status::ready; });
    }
    running_.push_back(std::async(std::launch::async, std::move(connection)));
  }
  void shutdown() override { running_.clear(); }

 private:
  std::list<std::future<void>> running_;
};

void fill(httplib::Response& response, HttpReply reply) {
  response.status = reply.status;
  for (const auto& [name, value] : reply.headers) response.set_header(name, value);
  if (!reply.body.empty()) response.set_header("Content-Type", reply.type);
  response.body = std::move(reply.body);
}

/// The library's own limit misses chunked and compressed bodies, and it would read curl's JSON as a form.
std::string read_body(const httplib::Request& request, const httplib::ContentReader& reader, u64 limit) {
  if (request.is_multipart_form_data()) throw HttpError(415, "the body must be JSON, not a form");
  std::string body;
  if (!request.has_header("Content-Length") && !request.has_header("Transfer-Encoding")) return body;
  // It reads on a little past the limit, so that the client is still listening for the reply.
  u64 total = 0;
  const bool whole = reader([&](const char* data, std::size_t size) {
    total += size;
    if (total <= limit) body.append(data, size);
    return total <= limit + (u64{64} << 20);
  });
  if (total > limit) throw HttpError(413, fmt::format("the body is past this server's limit of {} bytes", limit));
  if (!whole) throw UsageError("the body was cut short");
  return body;
}

}  // namespace

class HttpServer::Listener : public httplib::Server {
 public:
  Listener(Api& api, u64 body_limit) {
    const auto answer = [&api](const httplib::Request& request, std::string body) {
      return api.answer({request.method, request.path, request.params, std::move(body), request.remote_addr});
    };
    set_pre_routing_handler([=](const httplib::Request& request, httplib::Response& response) {
      if (request.method == "POST" && request.path.find_first_of("\r\n") == std::string::npos)
        return HandlerResponse::Unhandled;
      fill(response, answer(request, ""));
      return HandlerResponse::Handled;
    });
    Post(".*", [=](const httplib::Request& request, httplib::Response& response, const httplib::ContentReader& reader) {
      try {
        fill(response, answer(request, read_body(request, reader, body_limit)));
      } catch (const std::exception&) {
        fill(response, reply_to_failure());
        response.set_header("Connection", "close");
      }
    });
    set_error_handler([](const httplib::Request& /*request*/, httplib::Response& response) {
      if (response.body.empty())
        fill(response, HttpReply::of({{"error", "the request is not valid HTTP"}}, response.status));
    });
    // The default also lets a second server share the port.
    set_socket_options([](socket_t socket) {
      const int yes = 1;
      setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
      fcntl(socket, F_SETFD, FD_CLOEXEC);
    });
    set_tcp_nodelay(true);
    set_keep_alive_max_count(100'000);
    set_keep_alive_timeout(2);
    new_task_queue = [] { return new ConnectionThreads; };
  }

  /// The library's is 5, which makes the sixth client in a burst wait a second.
  void lengthen_queue() { ::listen(svr_sock_, SOMAXCONN); }
};

HttpServer::HttpServer(live::Worker& worker, const ApiOptions& options, const std::string& host, int port)
    : api_(worker, options), listener_(std::make_unique<Listener>(api_, options.limits.body_bytes)) {
  port_ = port == 0 ? listener_->bind_to_any_port(host) : listener_->bind_to_port(host, port) ? port : -1;
  if (port_ < 0)
    throw Error("cannot listen on {} port {}: the port is taken or reserved, or the address is not this machine's",
                host, port);
  listener_->lengthen_queue();
  listening_ = std::async(std::launch::async, [this] { listener_->listen_after_bind(); });
  while (!listener_->is_running() && listening_.wait_for(std::chrono::milliseconds(1)) != std::future_status::ready) {
  }
}

HttpServer::~HttpServer() {
  api_.close();
  listener_->stop();
  listening_.wait();
}

}  // namespace biota::host::server
