#include "host/server/socket.hpp"

#include <netdb.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/eventfd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cmath>
#include <memory>

#include "base/error.hpp"
#include "host/system/stopwatch.hpp"

namespace biota::host::server {
namespace {

using Outcome = Connection::Outcome;

void set_option(const system::Descriptor& socket, int level, int name, int value) {
  setsockopt(socket.number(), level, name, &value, sizeof value);
}

/// In digits: the host and the port.
std::pair<std::string, std::string> name_of(const sockaddr_storage& address, socklen_t size) {
  std::array<char, NI_MAXHOST> host{};
  std::array<char, NI_MAXSERV> port{};
  getnameinfo(reinterpret_cast<const sockaddr*>(&address), size, host.data(), host.size(), port.data(), port.size(),
              NI_NUMERICHOST | NI_NUMERICSERV);
  return {host.data(), port.data()};
}

system::Descriptor listen_at(const addrinfo& address) {
  system::Descriptor socket(::socket(address.ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0));
  // A server that is started again need not wait for the connections of the last to expire.
  set_option(socket, SOL_SOCKET, SO_REUSEADDR, 1);
  if (address.ai_family == AF_INET6) set_option(socket, IPPROTO_IPV6, IPV6_V6ONLY, 0);
  const bool listens = socket && bind(socket.number(), address.ai_addr, address.ai_addrlen) == 0 &&
                       listen(socket.number(), SOMAXCONN) == 0;
  return listens ? std::move(socket) : system::Descriptor();
}

bool must_wait() { return errno == EAGAIN || errno == EINTR; }

}  // namespace

Outcome Connection::receive(std::string& buffer, double seconds) {
  const system::Stopwatch clock;
  std::array<char, 1 << 14> block{};
  while (true) {
    const Outcome outcome = listener_->await(socket_.number(), POLLIN, seconds - clock.seconds());
    if (outcome != Outcome::done) return outcome;
    const ssize_t count = recv(socket_.number(), block.data(), block.size(), 0);
    if (count < 0 && must_wait()) continue;
    if (count <= 0) return Outcome::closed;
    buffer.append(block.data(), count);
    return Outcome::done;
  }
}

Outcome Connection::send(std::string_view bytes, double seconds, double most_silence) {
  const system::Stopwatch clock;
  while (!bytes.empty()) {
    const ssize_t count = ::send(socket_.number(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
    if (count >= 0) {
      bytes.remove_prefix(count);
      continue;
    }
    if (!must_wait()) return Outcome::closed;
    const Outcome outcome =
        listener_->await(socket_.number(), POLLOUT, std::min(most_silence, seconds - clock.seconds()));
    if (outcome != Outcome::done) return outcome;
  }
  return Outcome::done;
}

void Connection::finish(double seconds) {
  shutdown(socket_.number(), SHUT_WR);
  const system::Stopwatch clock;
  for (std::string unread; receive(unread, seconds - clock.seconds()) == Outcome::done;) unread.clear();
}

Listener::Listener(const std::string& host, int port) : stopped_(eventfd(0, EFD_CLOEXEC)) {
  const addrinfo wanted{.ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (getaddrinfo(host.c_str(), std::to_string(port).c_str(), &wanted, &found) != 0) found = nullptr;
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> addresses(found, freeaddrinfo);
  for (const addrinfo* address = found; address != nullptr && !socket_; address = address->ai_next)
    socket_ = listen_at(*address);
  sockaddr_storage own{};
  socklen_t size = sizeof own;
  if (!socket_ || !stopped_ || getsockname(socket_.number(), reinterpret_cast<sockaddr*>(&own), &size) != 0)
    throw Error("cannot listen on {} port {}: the port is taken or reserved, or the address is not this machine's",
                host, port);
  port_ = std::stoi(name_of(own, size).second);
}

std::optional<Connection> Listener::accept() const {
  while (await(socket_.number(), POLLIN, 3600) != Outcome::closed) {
    sockaddr_storage peer{};
    socklen_t size = sizeof peer;
    system::Descriptor socket(
        accept4(socket_.number(), reinterpret_cast<sockaddr*>(&peer), &size, SOCK_CLOEXEC | SOCK_NONBLOCK));
    if (socket) {
      set_option(socket, IPPROTO_TCP, TCP_NODELAY, 1);
      return Connection(std::move(socket), name_of(peer, size).first, *this);
    }
    // The process may have no descriptor to spare until another connection ends.
    if (!must_wait()) await_stop(0.01);
  }
  return std::nullopt;
}

void Listener::stop() const { eventfd_write(stopped_.number(), 1); }

bool Listener::await_stop(double seconds) const { return await(-1, 0, seconds) == Outcome::closed; }

Outcome Listener::await(int socket, short events, double seconds) const {
  const system::Stopwatch clock;
  std::array<pollfd, 2> watched{{{stopped_.number(), POLLIN}, {socket, events}}};
  for (double left = seconds; left > 0; left = seconds - clock.seconds()) {
    const int count = poll(watched.data(), watched.size(), static_cast<int>(std::ceil(std::min(left, 3600.0) * 1000)));
    if (count > 0) return watched[0].revents != 0 ? Outcome::closed : Outcome::done;
    if (count < 0 && errno != EINTR) return Outcome::closed;
  }
  return Outcome::timed_out;
}

}  // namespace biota::host::server
