// `--measure` for automata: statistics that any rule has, whatever its fields mean. docs/measures.md defines them.
#pragma once

#include "host/automata/field_access.hpp"
#include "host/automata/figure.hpp"
#include "host/model/measures.hpp"

namespace biota::host::automata {

/// They are worked out on the host from the listed cells, so they are the same however those are stored.
class CellMeasures {
 public:
  /// Nothing if the request asks for none. Throws a UsageError for a group that automata lack.
  static std::optional<CellMeasures> requested(const model::Request& request, Wrapping wrapping);

  /// Call it before taking steps. It gives how many of them may be taken before it is called again.
  u64 prepare(FieldGrid& grid, u64 step, u64 steps);
  void add_to(std::vector<model::Statistic>& statistics, FieldGrid& grid, u64 step) const;

 private:
  CellMeasures(model::Measures groups, Wrapping wrapping) : groups_(std::move(groups)), wrapping_(wrapping) {}

  Figure figure_of(FieldGrid& grid) const;
  /// In cells a step.
  std::array<f64, 2> drift_to(const Figure& now, u64 step) const;

  model::Measures groups_;
  Wrapping wrapping_;
  std::optional<Figure> previous_;
  /// By step, the centres that a drift may yet be measured from.
  std::map<u64, Centre> centres_;
  bool has_started_ = false;
};

}  // namespace biota::host::automata
