#include "host/server/conversation.hpp"

#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/string_body.hpp>

#include "base/text.hpp"
#include "host/server/codings.hpp"

namespace biota::host::server {
namespace {

namespace http = boost::beast::http;

/// Before the first request, and in the middle of any request or reply.
constexpr double most_silent_seconds = 5;
/// Between requests.
constexpr double most_idle_seconds = 2;

std::string text_of(boost::beast::string_view text) { return {text.data(), text.size()}; }

}  // namespace

class Conversation::Parser {
 public:
  explicit Parser(u64 most_body_bytes) : most_body_bytes_(most_body_bytes) {
    parser_.header_limit(most_header_bytes);
    parser_.body_limit(most_body_bytes);
  }

  /// Takes from `buffer` what it can, up to the end of the header or the next piece of the body. Gives how much.
  std::size_t take(std::string& buffer) {
    boost::beast::error_code error;
    const std::size_t taken = parser_.put(boost::asio::const_buffer(buffer.data(), buffer.size()), error);
    buffer.erase(0, taken);
    if (error == http::error::header_limit) refuse_header();
    if (error == http::error::body_limit) throw BodyTooLarge(most_body_bytes_);
    if (error && error != http::error::need_more)
      throw HttpError(400, fmt::format("the request is not valid HTTP: {}", error.message()));
    return taken;
  }

  [[noreturn]] static void refuse_header() {
    throw HttpError(431, fmt::format("the request's address and headers are past this server's limit of {} bytes",
                                     most_header_bytes));
  }

  /// In lower case, or empty.
  std::string header(http::field name) const { return lower_case(trim(text_of(parser_.get()[name]))); }

  http::request_parser<http::string_body>* operator->() { return &parser_; }

 private:
  u64 most_body_bytes_;
  http::request_parser<http::string_body> parser_;
};

bool Conversation::await_request() {
  const system::Stopwatch waiting;
  const double patience = std::exchange(is_first_, false) ? most_silent_seconds : most_idle_seconds;
  // Some clients end a body with a line end that its length does not count.
  while (buffer_.erase(0, buffer_.find_first_not_of("\r\n")).empty()) {
    if (connection_.receive(buffer_, patience - waiting.seconds()) != Connection::Outcome::done) return false;
  }
  clock_ = {};
  return true;
}

void Conversation::read(HttpRequest& request) {
  keeps_alive_ = false;
  wants_body_ = true;
  request.peer = connection_.peer();
  Parser parser(limits_.body_bytes);
  read_header(parser);
  request.method = text_of(parser->get().method_string());
  request.set_target(text_of(parser->get().target()));
  request.origin = parser.header(http::field::origin);
  wants_body_ = request.method != "HEAD";

  if (parser.header(http::field::content_type).starts_with("multipart/form-data"))
    throw HttpError(415, "the body must be JSON, not a form");
  if (const std::string coding = parser.header(http::field::transfer_encoding); !coding.empty() && coding != "chunked")
    throw HttpError(400, "the only Transfer-Encoding that this server takes is chunked");
  if (!parser->is_done() && parser.header(http::field::expect) == "100-continue")
    connection_.send("HTTP/1.1 100 Continue\r\n\r\n", most_silent_seconds, most_silent_seconds);
  read_body(parser);
  request.body =
      decoded_body(std::move(parser->get().body()), parser.header(http::field::content_encoding), limits_.body_bytes);
  keeps_alive_ = parser->keep_alive();
}

void Conversation::read_header(Parser& parser) {
  // The parser's own limit is on each piece that it is given, so the whole is counted here.
  for (std::size_t taken = parser.take(buffer_); taken > most_header_bytes || !parser->is_header_done();
       taken += parser.take(buffer_)) {
    if (taken + buffer_.size() > most_header_bytes) Parser::refuse_header();
    receive_more(0);
  }
}

void Conversation::read_body(Parser& parser) {
  parser->eager(true);
  while (!parser->is_done()) {
    if (!buffer_.empty() && parser.take(buffer_) > 0) continue;
    // What the parser leaves is the unfinished header of a chunk, or the headers that may follow the last.
    if (buffer_.size() > most_header_bytes) Parser::refuse_header();
    receive_more(parser->get().body().size());
  }
}

void Conversation::receive_more(std::size_t body_bytes) {
  const double left = seconds_allowed(body_bytes) - clock_.seconds();
  const Connection::Outcome outcome = connection_.receive(buffer_, std::min(left, most_silent_seconds));
  if (outcome == Connection::Outcome::closed) throw HttpError(400, "the request was cut short");
  if (outcome == Connection::Outcome::timed_out)
    throw HttpError(408, fmt::format("the request had not all come after {:.1f} s", clock_.seconds()));
}

double Conversation::seconds_allowed(std::size_t body_bytes) const {
  return limits_.request_seconds + static_cast<double>(body_bytes) / least_bytes_per_second;
}

bool Conversation::write(const HttpReply& reply) {
  std::string bytes = fmt::format("HTTP/1.1 {} {}\r\n", reply.status,
                                  text_of(http::obsolete_reason(static_cast<http::status>(reply.status))));
  for (const auto& [name, value] : reply.headers) bytes += fmt::format("{}: {}\r\n", name, value);
  if (!reply.body.empty()) bytes += fmt::format("Content-Type: {}\r\n", reply.type);
  bytes += fmt::format("Content-Length: {}\r\n", reply.body.size());
  bytes += keeps_alive_ ? fmt::format("Connection: keep-alive\r\nKeep-Alive: timeout={}\r\n\r\n", most_idle_seconds)
                        : "Connection: close\r\n\r\n";
  // A small body goes in one packet with its header, and a large one is not worth copying.
  constexpr std::size_t small_bytes = 1 << 14;
  std::string_view body = wants_body_ ? std::string_view(reply.body) : std::string_view();
  if (body.size() <= small_bytes) bytes += std::exchange(body, {});
  for (const std::string_view part : {std::string_view(bytes), body}) {
    if (connection_.send(part, seconds_allowed(part.size()), most_silent_seconds) != Connection::Outcome::done)
      return false;
  }
  if (!keeps_alive_) connection_.finish(most_idle_seconds);
  return keeps_alive_;
}

}  // namespace biota::host::server
