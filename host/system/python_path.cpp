#include "host/system/python_path.hpp"

#include <mutex>

#include "base/text.hpp"
#include "host/system/process.hpp"

namespace biota::host::system {
namespace {

std::mutex python_path_mutex;
std::optional<std::string> python_path;

}  // namespace

void set_python_path(std::string folders) {
  const std::lock_guard lock(python_path_mutex);
  python_path = std::move(folders);
}

std::vector<std::filesystem::path> find_in_python_path(const std::filesystem::path& relative) {
  const std::lock_guard lock(python_path_mutex);
  const std::string folders = python_path.value_or(environment_variable("BIOTA_PYTHON_PATH").value_or(""));
  std::vector<std::filesystem::path> found;
  for (const std::string_view folder : words_of(folders, ":")) {
    std::error_code ignored;
    if (std::filesystem::is_regular_file(folder / relative, ignored)) found.push_back(folder / relative);
  }
  return found;
}

}  // namespace biota::host::system
