#include "host/device/kernel_cache.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>

#include "base/error.hpp"
#include "base/text.hpp"
#include "host/io/hasher.hpp"
#include "host/io/output_file.hpp"
#include "host/system/process.hpp"

namespace biota::host::device {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t checksum_bytes = 32;

/// It covers the name too, so that one entry cannot pass for another.
std::string checksum_of(const fs::path& path, std::string_view content) {
  io::Hasher hasher;
  hasher.add(path.filename().string());
  hasher.add(content);
  return hasher.long_digest();
}

std::optional<std::string> load(const fs::path& path) {
  const system::Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
  if (!file || file.size() > KernelCache::max_bytes) return std::nullopt;
  std::string content = file.read_all();
  if (content.size() < checksum_bytes) return std::nullopt;
  const std::string checksum = content.substr(content.size() - checksum_bytes);
  content.resize(content.size() - checksum_bytes);
  if (checksum != checksum_of(path, content)) return std::nullopt;
  futimens(file.number(), nullptr);
  return content;
}

}  // namespace

std::optional<fs::path> KernelCache::default_folder(std::string_view name) {
  if (const auto cache = system::environment_variable("XDG_CACHE_HOME")) return fs::path(*cache) / "biota" / name;
  if (const auto home = system::environment_variable("HOME")) return fs::path(*home) / ".cache/biota" / name;
  return std::nullopt;
}

KernelCache::KernelCache(std::optional<fs::path> folder, WarningSink warn)
    : folder_(std::move(folder)), warn_(std::move(warn)) {}

std::optional<std::string> KernelCache::problem() const {
  if (!folder_) return "neither XDG_CACHE_HOME nor HOME is set";
  std::error_code ignored;
  fs::create_directories(folder_->parent_path().parent_path(), ignored);
  for (const fs::path& folder : {folder_->parent_path(), *folder_}) {
    if (mkdir(folder.c_str(), 0700) != 0 && errno != EEXIST) {
      return fmt::format("cannot create {}: {}", folder.string(), system_message(errno));
    }
  }
  struct stat status {};
  if (stat(folder_->c_str(), &status) != 0 || !S_ISDIR(status.st_mode)) return folder_->string() + " is not a folder";
  if (status.st_uid != geteuid() || (status.st_mode & 022) != 0) return "other users can write to " + folder_->string();
  return std::nullopt;
}

fs::path KernelCache::path_of(const Key& key) const {
  io::Hasher name;
  for (const std::string_view part : key) {
    name.add(part.size());
    name.add(part);
  }
  return *folder_ / name.long_digest();
}

std::optional<std::string> KernelCache::find(const Key& key) const {
  // Most searches for findings fail, and each run of a sweep makes one, so the folder is examined only after a hit.
  if (!folder_ || access(path_of(key).c_str(), F_OK) != 0 || problem()) return std::nullopt;
  return load(path_of(key));
}

void KernelCache::put(const Key& key, const std::string& content) {
  if (const auto why = problem()) return warn_once(*why);
  try {
    store(path_of(key), content);
  } catch (const Error& error) {
    warn_once(error.what());
  }
}

std::string KernelCache::get(const Key& key, const std::function<std::string()>& build) {
  if (std::optional<std::string> content = find(key)) return std::move(*content);
  std::string content = build();
  put(key, content);
  return content;
}

void KernelCache::store(const fs::path& path, const std::string& content) const {
  io::OutputFile file(path);
  chmod(file.working_path().c_str(), 0600);
  file.write(content);
  file.write(checksum_of(path, content));
  file.publish();
  // Listing the folder for one entry in sixteen is enough to bound it.
  if (path.string().ends_with('0')) evict_oldest();
}

void KernelCache::evict_oldest() const {
  std::error_code error;
  std::vector<std::pair<fs::file_time_type, fs::path>> entries;
  for (fs::directory_iterator entry(*folder_, error); entry != fs::directory_iterator(); entry.increment(error)) {
    entries.emplace_back(entry->last_write_time(error), entry->path());
  }
  std::sort(entries.rbegin(), entries.rend());
  std::uintmax_t total = 0;
  for (const auto& entry : entries) {
    const std::uintmax_t size = fs::file_size(entry.second, error);
    if (!error && (total += size) > max_bytes) fs::remove(entry.second, error);
  }
}

void KernelCache::warn_once(const std::string& problem) {
  if (const WarningSink warn = std::exchange(warn_, {})) {
    warn_of(warn, fmt::format("kernels are not cached, so every run compiles them: {}", problem));
  }
}

}  // namespace biota::host::device
