// Compiled kernels, and what has been learnt about devices, kept on disk between runs.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>

#include "base/diagnostics.hpp"

namespace biota::host::device {

/// An entry is machine code that will be run, so the folder must be the user's alone. Entries are checksummed and
/// appear whole, so runs can share a cache, and a damaged entry is built again. A cache that cannot be used costs
/// time and a warning, never the run.
class KernelCache {
 public:
  static constexpr std::uintmax_t max_bytes = 512 << 20;

  /// All that an entry depends on.
  using Key = std::vector<std::string_view>;

  /// In `$XDG_CACHE_HOME/biota`, or else under `~/.cache`.
  static std::optional<std::filesystem::path> default_folder(std::string_view name = "kernels");

  KernelCache(std::optional<std::filesystem::path> folder, WarningSink warn);

  std::optional<std::string> find(const Key& key) const;
  void put(const Key& key, const std::string& content);
  /// Builds the entry, and puts it, unless it is found.
  std::string get(const Key& key, const std::function<std::string()>& build);

  /// Creates the folder if need be. Says why it cannot be used, or nothing if it can.
  std::optional<std::string> problem() const;

 private:
  std::filesystem::path path_of(const Key& key) const;
  void store(const std::filesystem::path& path, const std::string& content) const;
  void evict_oldest() const;
  void warn_once(const std::string& problem);

  std::optional<std::filesystem::path> folder_;
  WarningSink warn_;
};

}  // namespace biota::host::device
