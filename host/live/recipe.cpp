#include "host/live/recipe.hpp"

#include <utility>

namespace biota::host::live {

languages::ModelFile Recipe::model_file() const {
  if (text) return {*text, language};
  return file.empty() ? languages::ModelFile(request) : languages::ModelFile(file, language);
}

std::string Recipe::title() const {
  if (file.empty() && text && !text->name().empty()) return text->name();
  return file.empty() ? request.option("rule").value_or("Random world") : file.filename().string();
}

FileWatch::Stamp FileWatch::stamp_of(const std::filesystem::path& path) {
  std::error_code error;
  const auto time = std::filesystem::last_write_time(path, error);
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  return error ? Stamp() : std::pair(time, size);
}

void FileWatch::renew() {
  for (auto& [path, stamp] : files_) stamp = stamp_of(path);
  changed_ = false;
}

bool FileWatch::has_settled_after_change() {
  bool settled = true;
  for (auto& [path, stamp] : files_) {
    const Stamp now = stamp_of(path);
    if (now && std::exchange(stamp, now) != now) {
      changed_ = true;
      settled = false;
    }
  }
  return settled && std::exchange(changed_, false);
}

}  // namespace biota::host::live
