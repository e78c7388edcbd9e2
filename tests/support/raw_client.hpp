// A connection to a test's own server on the loopback address, for requests that an HTTP library would not send.
#pragma once

#include <arpa/inet.h>
#include <poll.h>

#include "host/system/stopwatch.hpp"
#include "tests/support/served.hpp"

namespace biota::tests {

class RawClient {
 public:
  explicit RawClient(const Served& server) : socket_(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)) {
    const sockaddr_in address{AF_INET, htons(server.port()), {htonl(INADDR_LOOPBACK)}};
    if (connect(socket_.number(), reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0)
      throw Error("cannot connect to {}", server.url());
  }

  /// False if the server has stopped reading.
  bool send(std::string_view bytes) const {
    return ::send(socket_.number(), bytes.data(), bytes.size(), MSG_NOSIGNAL) == std::ssize(bytes);
  }

  /// All that has come, as soon as it holds `wanted`, the server has closed, or that time has passed.
  std::string await(std::string_view wanted, double seconds = 20) {
    const host::system::Stopwatch clock;
    std::string block(1 << 16, '\0');
    while (received_.find(wanted) == std::string::npos && clock.seconds() < seconds) {
      pollfd watched{socket_.number(), POLLIN};
      if (poll(&watched, 1, 20) <= 0) continue;
      const ssize_t count = recv(socket_.number(), block.data(), block.size(), 0);
      if (count <= 0) break;
      received_.append(block, 0, count);
    }
    return received_;
  }

 private:
  host::system::Descriptor socket_;
  std::string received_;
};

}  // namespace biota::tests
