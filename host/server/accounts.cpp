#include "host/server/accounts.hpp"

#include <sys/syscall.h>
#include <unistd.h>

#include <cmath>

namespace biota::host::server {
namespace {

constexpr int free_guesses = 10;
constexpr double seconds_per_guess = 3;
constexpr std::size_t most_sessions = 4096;

u64 secret_bits() {
  u64 bits = 0;
  // Before 2.25, glibc has no function for this.
  if (syscall(SYS_getrandom, &bits, sizeof bits, 0) != sizeof bits) throw Error("the system gives no random numbers");
  return bits;
}

/// Its time goes by the length of the guess alone.
bool is_password(std::string_view guess, std::string_view password) {
  volatile std::size_t difference = guess.size() ^ password.size();
  for (std::size_t i = 0; i < guess.size() && !password.empty(); ++i)
    difference = difference | static_cast<u8>(guess[i] ^ password[i % password.size()]);
  return difference == 0 && !password.empty();
}

}  // namespace

std::string make_password() {
  constexpr std::string_view symbols = "abcdefghijkmnpqrstuvwxyz23456789";
  std::string password(20, ' ');
  for (char& symbol : password) symbol = symbols[secret_bits() % symbols.size()];
  return password;
}

Caller Accounts::log_in(std::optional<Level> level, std::string_view password, const std::string& peer, double now,
                        const std::optional<std::string>& user) {
  const std::lock_guard lock(mutex_);
  std::erase_if(debts_, [&](const auto& debt) { return debt.second <= now; });
  const double debt = debts_.contains(peer) ? debts_[peer] - now : 0;
  if (const double wait = debt - (free_guesses - 1) * seconds_per_guess; wait > 0)
    throw HttpError(429, fmt::format("too many wrong passwords: try again in {} s", std::ceil(wait)));

  std::optional<Level> granted;
  for (const Level each : {Level::read, Level::write, Level::admin}) {
    if (is_password(password, passwords_[static_cast<int>(each)]) && level.value_or(each) == each) granted = each;
  }
  if (!granted) {
    debts_[peer] = now + debt + seconds_per_guess;
    throw HttpError(401, "wrong password");
  }
  make_room(*granted);
  // A JSON number carries 53 bits exactly.
  u64 session = 0;
  while (session == 0 || sessions_.contains(session)) session = secret_bits() >> 11;
  const Entry& entry = sessions_[session] = {*granted, now, user ? *user : make_password()};
  return {session, entry.level, entry.user};
}

std::optional<std::string> Accounts::user_of(u64 session) {
  const std::lock_guard lock(mutex_);
  const auto found = sessions_.find(session);
  return found == sessions_.end() ? std::nullopt : std::optional(found->second.user);
}

/// Each level has its own room, so that readers cannot log an admin out.
void Accounts::make_room(Level level) {
  std::vector<std::pair<double, u64>> by_use;
  for (const auto& [session, entry] : sessions_) {
    if (entry.level == level) by_use.emplace_back(entry.used, session);
  }
  if (by_use.size() >= most_sessions) sessions_.erase(std::min_element(by_use.begin(), by_use.end())->second);
}

Caller Accounts::caller(u64 session, double now) {
  const std::lock_guard lock(mutex_);
  const auto found = sessions_.find(session);
  if (found == sessions_.end() || now - found->second.used > idle_seconds_) throw NoSession();
  found->second.used = now;
  return {session, found->second.level, found->second.user};
}

}  // namespace biota::host::server
