// The requests and replies of one connection, in HTTP/1.1. Every request has a largest size and a deadline.
#pragma once

#include "host/server/exchange.hpp"
#include "host/server/socket.hpp"
#include "host/system/stopwatch.hpp"

namespace biota::host::server {

class Conversation {
 public:
  /// The request line and the headers together.
  static constexpr std::size_t most_header_bytes = 32 << 10;
  /// A body earns its request one more second for each so many bytes. It is about 130 kbit/s.
  static constexpr double least_bytes_per_second = 16 << 10;

  Conversation(Connection connection, const Limits& limits) : connection_(std::move(connection)), limits_(limits) {}

  /// False if the client has gone, or stays silent.
  bool await_request();
  /// Throws an HttpError for a request that is malformed, too large or too slow, and leaves in `request` what it has
  /// understood. The conversation then ends with the reply.
  void read(HttpRequest& request);
  /// Gives whether another request may follow.
  bool write(const HttpReply& reply);

  /// Since the first byte of the present request.
  double seconds() const { return clock_.seconds(); }

 private:
  class Parser;

  void read_header(Parser& parser);
  void read_body(Parser& parser);
  /// Throws an HttpError unless more bytes come in time.
  void receive_more(std::size_t body_bytes);
  double seconds_allowed(std::size_t body_bytes) const;

  Connection connection_;
  Limits limits_;
  /// Received, and not yet parsed.
  std::string buffer_;
  system::Stopwatch clock_;
  bool is_first_ = true;
  bool keeps_alive_ = false;
  bool wants_body_ = true;
};

}  // namespace biota::host::server
