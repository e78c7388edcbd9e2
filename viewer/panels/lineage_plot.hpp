// A Muller plot of a critter world's lineages, which follows the run.
#pragma once

#include "host/io/muller.hpp"
#include "viewer/panels/panel.hpp"

namespace biota::viewer {

class LineagePlot {
 public:
  /// The answer visits every critter, so it is asked for again only when `version` changes.
  void show(Channel& channel, u64 version);

 private:
  void take(const Json& answer);
  void describe_under_pointer(ImVec2 corner, ImVec2 size) const;
  /// From 0 to 1.
  float across(std::size_t at) const;

  Question question_{0.5};
  Json answer_;
  host::io::MullerPlot plot_;
  std::vector<host::io::MullerLayer> layers_;
};

}  // namespace biota::viewer
