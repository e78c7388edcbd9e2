#include "host/system/control_groups.hpp"

#include <algorithm>
#include <fstream>

#include "base/text.hpp"

namespace biota::host::system {
namespace {

namespace fs = std::filesystem;

bool lists(std::string_view list, std::string_view name) {
  const std::vector<std::string_view> names = split(list, ',');
  return std::find(names.begin(), names.end(), name) != names.end();
}

/// The kernel writes a space in a path as \040.
fs::path path_in_mount_table(std::string_view field) {
  std::string path;
  for (std::size_t i = 0; i < field.size(); ++i) {
    const bool is_escape = field[i] == '\\' && i + 3 < field.size();
    path += is_escape ? static_cast<char>((field[i + 1] - '0') * 64 + (field[i + 2] - '0') * 8 + field[i + 3] - '0')
                      : field[i];
    if (is_escape) i += 3;
  }
  return path;
}

/// The path of the process's group among those of a controller. Version 2 has one hierarchy, whose name is empty.
std::optional<fs::path> own_group(const fs::path& root, std::string_view controller) {
  std::ifstream file(root / "proc/self/cgroup");
  // Each line is NUMBER:CONTROLLERS:PATH.
  for (std::string number, controllers, path;
       std::getline(file, number, ':') && std::getline(file, controllers, ':') && std::getline(file, path);) {
    if (lists(controllers, controller)) return path;
  }
  return std::nullopt;
}

/// The folders of that group and of those above it, as far up as they are mounted.
std::vector<fs::path> group_folders(const fs::path& root, std::string_view controller) {
  const std::optional<fs::path> own = own_group(root, controller);
  std::vector<fs::path> folders;
  std::ifstream mounts(root / "proc/self/mountinfo");
  for (std::string line; own && std::getline(mounts, line);) {
    // The fourth field is the group that is mounted, and the fifth is where. The last three are the type of file
    // system, its source and its options.
    const std::vector<std::string_view> fields = split(line, ' ');
    if (fields.size() < 10) continue;
    const std::string_view type = fields[fields.size() - 3];
    if (controller.empty() ? type != "cgroup2" : type != "cgroup" || !lists(fields.back(), controller)) continue;
    folders.push_back(root / path_in_mount_table(fields[4]).relative_path());
    // A container may see a mount of its own group alone, under a path that does not lead to it.
    const fs::path below = own->lexically_relative(path_in_mount_table(fields[3]));
    if (below.empty() || *below.begin() == "..") continue;
    for (const fs::path& part : below) folders.push_back(folders.back() / part);
  }
  return folders;
}

void tighten(std::optional<u64>& least, u64 value) { least = std::min(least.value_or(value), value); }

}  // namespace

std::optional<u64> read_number(const fs::path& path, std::string_view key) {
  std::ifstream file(path);
  std::string word;
  while (!key.empty() && file >> word && word != key) {
  }
  return file >> word ? parse_number<u64>(word) : std::nullopt;
}

std::optional<u64> memory_left_in_group(const fs::path& root) {
  std::optional<u64> left;
  // The page cache is not counted as used, since the kernel gives it up when memory is wanted.
  const auto look = [&](std::string_view controller, std::string_view limit_file, std::string_view used) {
    for (const fs::path& folder : group_folders(root, controller)) {
      if (const std::optional<u64> limit = read_number(folder / limit_file))
        tighten(left, *limit - std::min(*limit, read_number(folder / "memory.stat", used).value_or(0)));
    }
  };
  look("", "memory.max", "anon");
  look("memory", "memory.limit_in_bytes", "total_rss");
  return left;
}

std::optional<u64> cores_of_group(const fs::path& root) {
  std::optional<u64> cores;
  const auto take = [&](std::optional<u64> quota, u64 period) {
    if (quota && period > 0) tighten(cores, (*quota + period - 1) / period);
  };
  for (const fs::path& folder : group_folders(root, "")) {
    u64 quota = 0;
    u64 period = 0;
    if (std::ifstream(folder / "cpu.max") >> quota >> period) take(quota, period);
  }
  for (const fs::path& folder : group_folders(root, "cpu"))
    take(read_number(folder / "cpu.cfs_quota_us"), read_number(folder / "cpu.cfs_period_us").value_or(0));
  return cores;
}

}  // namespace biota::host::system
