// Passwords and sessions. Any thread may call. Times are seconds on a clock that the caller keeps.
#pragma once

#include <array>
#include <mutex>

#include "host/server/exchange.hpp"

namespace biota::host::server {

/// By Level.
using Passwords = std::array<std::string, 3>;

/// 100 random bits.
std::string make_password();

class Accounts {
 public:
  /// A session ends once it has gone unused for `idle_seconds`.
  Accounts(Passwords passwords, double idle_seconds) : passwords_(std::move(passwords)), idle_seconds_(idle_seconds) {}

  /// Without a level, the highest that the password is for. Without a user, a new one. Throws an HttpError.
  Caller log_in(std::optional<Level> level, std::string_view password, const std::string& peer, double now,
                const std::optional<std::string>& user = std::nullopt);
  /// A session is remembered after it has ended, until its room is needed.
  std::optional<std::string> user_of(u64 session);
  /// Throws NoSession.
  Caller caller(u64 session, double now);

 private:
  struct Entry {
    Level level;
    double used;
    std::string user;
  };

  void make_room(Level level);

  Passwords passwords_;
  double idle_seconds_;
  std::mutex mutex_;
  std::map<u64, Entry> sessions_;
  /// When each peer's wrong guesses will all have been forgiven.
  std::map<std::string, double> debts_;
};

}  // namespace biota::host::server
