// biota examples
#include "base/text.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "host/system/process.hpp"

namespace biota::cli {

int examples_command(const std::filesystem::path& folder) {
  namespace fs = std::filesystem;
  const std::optional<fs::path> examples = host::system::shared_data("examples");
  if (!examples) throw Error("the examples are not installed in share/biota");
  // They are listed first, in case the folder is among them.
  const std::vector<fs::directory_entry> entries(fs::recursive_directory_iterator(*examples), {});
  std::size_t copied = 0;
  std::size_t kept = 0;
  for (const fs::directory_entry& entry : entries) {
    if (!entry.is_regular_file() || entry.path().extension() == ".pyc") continue;
    const fs::path copy = folder / entry.path().lexically_relative(*examples);
    std::error_code error;
    if (fs::exists(fs::symlink_status(copy, error))) {
      ++kept;
      continue;
    }
    fs::create_directories(copy.parent_path(), error);
    if (!error) fs::copy_file(entry.path(), copy, error);
    // An installation may be read-only, and these are for editing.
    if (!error) fs::permissions(copy, fs::perms::owner_write, fs::perm_options::add, error);
    if (error) throw Error("cannot write {}: {}", copy.string(), error.message());
    ++copied;
  }
  print(fmt::format("Copied {} to {}{}\n", count_of(copied, "file"), folder.string(),
                    kept > 0 ? fmt::format(", and kept the {} there already", kept) : ""));
  return success;
}

}  // namespace biota::cli
