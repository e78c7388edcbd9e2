// Who placed which critters. Any thread may call.
#pragma once

#include <memory>
#include <mutex>

#include "host/server/exchange.hpp"

namespace biota::host::server {

class Owners {
 public:
  /// `is_author` if the caller gave the program, and did not copy another critter's.
  void add(const Caller& caller, u64 first_id, u64 count, bool is_author) {
    const std::lock_guard lock(mutex_);
    if (count > 0) by_last_id_[first_id + count - 1] = {first_id, caller.user, is_author};
  }

  bool may_read(const Caller& caller, u64 id) const { return allows(caller, id, true); }

  void require_owner(const Caller& caller, u64 id) const {
    if (!allows(caller, id, false))
      throw HttpError(401, fmt::format("critter {} is for its creator or an admin to steer or remove", id));
  }

 private:
  struct Brood {
    u64 first_id;
    std::string user;
    bool is_author;
  };

  bool allows(const Caller& caller, u64 id, bool as_author) const {
    if (caller.level != Level::write) return caller.level == Level::admin;
    const std::lock_guard lock(mutex_);
    const auto found = by_last_id_.lower_bound(id);
    if (found == by_last_id_.end()) return false;
    const Brood& brood = found->second;
    return brood.first_id <= id && brood.user == caller.user && (brood.is_author || !as_author);
  }

  mutable std::mutex mutex_;
  std::map<u64, Brood> by_last_id_;
};

}  // namespace biota::host::server
