// The best that a search has found: a few leaders, or the best of each bin of a map.
#pragma once

#include <cmath>
#include <map>

#include "host/model/expression.hpp"
#include "host/search/space.hpp"

namespace biota::host::search {

/// What one `--map` says.
struct Axis {
  /// `text` is EXPR=LOW:HIGH:BINS. Throws a UsageError.
  static Axis read(const std::string& text);

  /// A value beyond either end is in the bin at that end.
  i64 bin_of(f64 value) const;

  model::Expression expression;
  f64 low = 0;
  f64 high = 1;
  i64 bins = 1;
};

/// A setting that has been tried.
struct Trial {
  Genes genes;
  std::vector<std::string> values;
  /// NaN if a run failed, or if it has no place on the map.
  f64 score = 0;
  /// The score, or for a minimum its negative.
  f64 merit = 0;
  /// Along each axis.
  std::vector<f64> place;
  /// Of its first seed's last state.
  std::string hash;

  bool beats(const Trial& other) const {
    return merit > other.merit || (std::isnan(other.merit) && !std::isnan(merit));
  }
};

/// Its size does not grow with the number of trials.
class Archive {
 public:
  /// Throws a UsageError for more than two axes.
  explicit Archive(std::vector<Axis> axes);

  const std::vector<Axis>& axes() const { return axes_; }
  /// One that is as good as what it has takes its place, so that a search can wander over a plateau.
  void offer(const Trial& trial);

  /// Without a map, the best come first. With one, they are in the order in which their bins were filled.
  const std::vector<Trial>& kept() const { return kept_; }
  std::vector<const Trial*> best_first() const;
  /// Null if it is empty.
  const Trial* best() const { return kept_.empty() ? nullptr : &kept_[best_]; }
  u64 filled() const { return bins_.size(); }

 private:
  std::vector<Axis> axes_;
  std::vector<Trial> kept_;
  std::size_t best_ = 0;
  /// For each that is filled, its place among those that are kept.
  std::map<i64, std::size_t> bins_;
};

}  // namespace biota::host::search
