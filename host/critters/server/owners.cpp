#include "host/critters/server/owners.hpp"

#include "base/source.hpp"
#include "host/io/checkpoint.hpp"

namespace biota::host::critters {
namespace {

std::filesystem::path owners_file(const std::filesystem::path& checkpoint) { return checkpoint.string() + ".owners"; }

}  // namespace

void Owners::add(const Caller& caller, u64 first_id, u64 count, bool is_author) {
  const std::lock_guard lock(mutex_);
  if (count > 0) by_last_id_[first_id + count - 1] = {first_id, caller.user, is_author};
}

void Owners::add_all(const Owners& others) {
  const std::scoped_lock lock(mutex_, others.mutex_);
  by_last_id_.insert(others.by_last_id_.begin(), others.by_last_id_.end());
}

void Owners::require_owner(const Caller& caller, u64 id) const {
  if (!allows(caller, id, false))
    throw server::HttpError(401, fmt::format("critter {} is for its creator or an admin to steer or remove", id));
}

bool Owners::allows(const Caller& caller, u64 id, bool as_author) const {
  if (caller.level != server::Level::write) return caller.level == server::Level::admin;
  const std::lock_guard lock(mutex_);
  const auto found = by_last_id_.lower_bound(id);
  if (found == by_last_id_.end()) return false;
  const auto& [first_id, user, is_author] = found->second;
  return first_id <= id && user == caller.user && (is_author || !as_author);
}

void Owners::save_beside(const std::filesystem::path& checkpoint) const {
  std::unique_lock lock(mutex_);
  const model::Json placements = by_last_id_;
  lock.unlock();
  if (std::error_code ignored; placements.empty())
    return void(std::filesystem::remove(owners_file(checkpoint), ignored));
  io::OutputFile file(owners_file(checkpoint));
  std::error_code ignored;
  std::filesystem::permissions(file.working_path(),
                               std::filesystem::perms::owner_read | std::filesystem::perms::owner_write, ignored);
  file.write(model::to_text({{"checkpoint", io::stored_checksum(checkpoint)}, {"placements", placements}}));
  file.publish();
}

void Owners::restore_from_beside(const std::filesystem::path& checkpoint) {
  const std::filesystem::path path = owners_file(checkpoint);
  if (!std::filesystem::exists(path)) return;
  try {
    const model::Json saved = model::Json::parse(read_bytes(path));
    if (saved.at("checkpoint") != io::stored_checksum(checkpoint))
      throw Error("{} was made for another state of {}", path.string(), checkpoint.string());
    auto placements = saved.at("placements").get<std::map<u64, Placement>>();
    const std::lock_guard lock(mutex_);
    by_last_id_ = std::move(placements);
  } catch (const model::Json::exception&) {
    throw Error("{} is damaged", path.string());
  }
}

}  // namespace biota::host::critters
