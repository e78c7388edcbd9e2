// Who placed which critters. Any thread may call.
#pragma once

#include <filesystem>
#include <mutex>

#include "host/server/exchange.hpp"

namespace biota::host::critters {

using server::Caller;

class Owners {
 public:
  /// `is_author` if the caller gave the program, and did not copy another critter's.
  void add(const Caller& caller, u64 first_id, u64 count, bool is_author);

  void add_all(const Owners& others);
  bool may_read(const Caller& caller, u64 id) const { return allows(caller, id, true); }
  /// Throws an HttpError unless the caller placed it or is an admin.
  void require_owner(const Caller& caller, u64 id) const;

  // They are kept in a file beside a checkpoint, since those are passed around and users' secrets must not be.
  /// Once the checkpoint has been written. With nobody to keep, it leaves no file.
  void save_beside(const std::filesystem::path& checkpoint) const;
  /// Throws an Error if there is a file, and it is damaged or was made for another checkpoint.
  void restore_from_beside(const std::filesystem::path& checkpoint);

 private:
  /// The first id, the user, and whether that is the author.
  using Placement = std::tuple<u64, std::string, bool>;

  bool allows(const Caller& caller, u64 id, bool as_author) const;

  mutable std::mutex mutex_;
  std::map<u64, Placement> by_last_id_;
};

}  // namespace biota::host::critters
