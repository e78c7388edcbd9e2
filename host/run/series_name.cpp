#include "host/run/series_name.hpp"

#include "base/error.hpp"
#include "base/text.hpp"

namespace biota::host::run {

std::optional<SeriesName> SeriesName::of(const std::filesystem::path& path) {
  const std::string name = path.filename().string();
  std::optional<SeriesName> series;
  for (std::size_t at = name.find('%'); at != std::string::npos; at = name.find('%', at + 1)) {
    const std::size_t end = name.find_first_not_of("0123456789", at + 1);
    if (end == std::string::npos || name[end] != 'd') continue;
    // A width of two digits needs its zero, so that a name from a URL, such as my%20data.json, is only a name.
    const std::string width = name.substr(at + 1, end - at - 1);
    if (width.size() > (width.starts_with('0') ? 3 : 1)) continue;
    if (series) throw UsageError("{} has two places for the step, and can have one", path.string());
    series.emplace();
    series->folder_ = path.parent_path();
    series->before_ = name.substr(0, at);
    series->after_ = name.substr(end + 1);
    series->width_ = width.empty() ? 0 : std::stoi(width);
  }
  return series;
}

std::filesystem::path SeriesName::at(const BigInt& step) const {
  return folder_ / fmt::format("{}{:0>{}}{}", before_, step.text(), std::max(width_, 1), after_);
}

std::optional<u64> SeriesName::step_of(const std::filesystem::path& path) const {
  const std::string name = path.filename().string();
  const std::size_t fixed = before_.size() + after_.size();
  if (name.size() <= fixed) return std::nullopt;
  const std::optional<u64> step = parse_number<u64>(name.substr(before_.size(), name.size() - fixed));
  return step && at(*step).filename() == name ? step : std::nullopt;
}

}  // namespace biota::host::run
