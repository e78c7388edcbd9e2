#include "host/system/find_file.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace biota::host::system {
namespace {

namespace fs = std::filesystem;

/// `path` with each part that does not exist replaced by the first in its folder that differs only in case.
fs::path ignoring_case(const fs::path& path) {
  std::error_code error;
  fs::path found;
  for (const fs::path& part : path) {
    std::vector<fs::path> matches;
    if (!fs::exists(found / part, error)) {
      for (fs::directory_iterator entry(found.empty() ? "." : found, error); entry != fs::directory_iterator();
           entry.increment(error)) {
        if (equal_in_any_case(entry->path().filename().string(), part.string()))
          matches.push_back(entry->path().filename());
      }
    }
    found /= matches.empty() ? part : *std::min_element(matches.begin(), matches.end());
  }
  return found;
}

}  // namespace

std::vector<fs::path> places_to_look(std::string name, const fs::path& world) {
  std::replace(name.begin(), name.end(), '\\', '/');
  std::vector<fs::path> places;
  for (const fs::path& place :
       {world.parent_path() / name, fs::path(name), world.parent_path() / fs::path(name).filename()}) {
    if (std::count(places.begin(), places.end(), place) == 0) places.push_back(place);
  }
  return places;
}

std::optional<fs::path> find_file(const std::vector<fs::path>& places) {
  std::error_code ignored;
  for (const bool exact : {true, false}) {
    for (const fs::path& place : places) {
      if (fs::path path = exact ? place : ignoring_case(place); fs::is_regular_file(path, ignored)) return path;
    }
  }
  return std::nullopt;
}

}  // namespace biota::host::system
