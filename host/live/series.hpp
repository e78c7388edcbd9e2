// The statistics of a whole run, thinned to a number of points that a plot can use.
#pragma once

#include "host/live/status.hpp"

namespace biota::host::live {

class Series {
 public:
  /// A step that is not after the last replaces those from it on.
  void add(u64 step, const std::vector<model::Statistic>& statistics);

  void cut_after(u64 step);
  /// About the memory that it takes.
  u64 bytes() const { return points_.size() * (2 * sizeof(Point) + sizeof(f64) * names_.size()); }
  /// {"steps": [...], "lines": [{"name", "values": [...]}]}. A value that is not finite is null.
  Json to_json() const;

 private:
  struct Point {
    u64 step;
    std::vector<f64> values;
  };

  void rearrange(std::vector<std::string> names);

  std::vector<std::string> names_;
  std::vector<Point> points_;
  /// The least distance between points, but for the last.
  u64 spacing_ = 1;
};

}  // namespace biota::host::live
