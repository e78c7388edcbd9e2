// TCP sockets on which no wait is without an end.
#pragma once

#include <optional>
#include <string>

#include "host/system/descriptor.hpp"

namespace biota::host::server {

class Listener;

/// For one thread at a time. It must not outlive its listener.
class Connection {
 public:
  enum class Outcome { done, closed, timed_out };

  /// The address of the other end.
  const std::string& peer() const { return peer_; }

  /// Waits for some bytes, and adds them to `buffer`. Once the listener is stopped, it is `closed`.
  Outcome receive(std::string& buffer, double seconds);
  /// Gives up after `seconds` in all, or after `most_silence` in which the peer takes nothing. Once the listener is
  /// stopped, it sends only what needs no wait.
  Outcome send(std::string_view bytes, double seconds, double most_silence);
  /// Says that nothing more will be sent, and discards what the peer still sends. Closing a socket with unread bytes
  /// resets it, and the peer might then lose the last reply.
  void finish(double seconds);

 private:
  friend Listener;
  Connection(system::Descriptor socket, std::string peer, const Listener& listener)
      : socket_(std::move(socket)), peer_(std::move(peer)), listener_(&listener) {}

  system::Descriptor socket_;
  std::string peer_;
  const Listener* listener_;
};

class Listener {
 public:
  /// Port 0 takes any that is free. Throws an Error if it cannot listen.
  Listener(const std::string& host, int port);

  int port() const { return port_; }

  /// Waits for a client. Nothing once it is stopped.
  std::optional<Connection> accept() const;
  /// From any thread, ends every wait of its own and of its connections.
  void stop() const;
  /// Gives whether it has been stopped, as soon as it has or that time has passed.
  bool await_stop(double seconds) const;

 private:
  friend Connection;
  /// `events` are those of poll().
  Connection::Outcome await(int socket, short events, double seconds) const;

  system::Descriptor socket_;
  /// Readable once it is stopped.
  system::Descriptor stopped_;
  int port_ = 0;
};

}  // namespace biota::host::server
