// What holds and advances a pattern without storing its empty space. To it, the plane has no edge.
#pragma once

#include "host/sparse/tree_rows.hpp"
#include "host/sparse/tree_survey.hpp"

namespace biota::host::sparse {

/// Whatever throws OutOfMemory leaves the cells as they were.
class Engine {
 public:
  virtual ~Engine() = default;

  /// The present cells. It is good until they change.
  virtual Tree tree() = 0;
  virtual BigInt population() { return population_of(tree()); }
  /// It holds every live cell of the near part, and may be a little larger.
  virtual Box rough_bounds() = 0;
  /// In any order.
  virtual void visit_runs(const Box& box, const RunVisitor& visit) = 0;
  virtual void paint(std::span<const automata::Stroke> strokes) = 0;

  /// Goes on from generation number `step` by at most `most`, and gives how many. It comes back after about that many
  /// seconds, even if it then has none to show; its work is not lost.
  virtual u64 advance(u64 step, u64 most, double seconds) = 0;

  virtual std::string description() const = 0;
  virtual std::vector<model::Statistic> counters() const = 0;
  /// The generations of cells that it has computed since this was last called.
  u64 take_updates() { return std::exchange(updates_, 0); }

 protected:
  void count_updates(u64 updates) { updates_ += updates; }

 private:
  u64 updates_ = 0;
};

}  // namespace biota::host::sparse
