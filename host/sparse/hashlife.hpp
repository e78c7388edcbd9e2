// Gosper's HashLife. The future of a node's middle follows from the futures of squares of half its side, and is worked
// out once for each different node. So a pattern that repeats itself, in space or in time, can be taken any number of
// generations on.
//
// A *leap* is 2^k generations of the whole pattern. Leaps start short, and double for as long as they are quick.
#pragma once

#include "host/sparse/engine.hpp"
#include "host/system/stopwatch.hpp"

namespace biota::host::sparse {

/// A rule of reach 1, for the forest's leaves.
struct LeafRule {
  std::function<void(const kernels::LeafParams&)> advance;
  int phases = 1;
  std::string description;
};

class HashLife final : public Engine {
 public:
  /// Follow it with `load`.
  HashLife(Forest& forest, LeafRule rule);

  /// Replaces the cells with others of the same forest. Unless they are a run's first, its next leap is a short one,
  /// since it is on trial.
  void load(const Tree& tree, bool are_first);

  Tree tree() override { return tree_; }
  Box rough_bounds() override;
  void visit_runs(const Box& box, const RunVisitor& visit) override { sparse::visit_runs(tree_, box, false, visit); }
  void paint(std::span<const automata::Stroke> strokes) override;

  u64 advance(u64 step, u64 most, double seconds) override;
  /// As `advance`, by one leap of at most 2^`most_exponent`. It gives the exponent, or nothing if the time ran out.
  std::optional<int> leap(bool is_odd_step, int most_exponent, double seconds);

  std::string description() const override;
  std::vector<model::Statistic> counters() const override;

 private:
  /// Each gives the future of a square's middle, or `unknown` if it has been told to pause.
  Id future_of(Id id, int level);
  Id work_out(Id id, int level);
  Id future_of_leaves(const Quarters& leaves);
  Id future_of_nodes(const Quarters& nodes, int level);
  template <std::size_t count>
  bool find_futures(const std::array<Id, count>& squares, int level, std::array<Id, count>& futures);
  template <std::size_t count>
  std::array<Id, count> join_all(const std::array<Halves, count>& squares);

  bool must_pause();
  void make_room();
  void learn_from_leap();

  Forest& forest_;
  Tree tree_;
  LeafRule rule_;
  /// The level of a node of leaves.
  int base_level_;

  // The leap in hand.
  int exponent_ = 0;
  int phase_ = 0;
  u64 tag_ = 0;
  system::Stopwatch stopwatch_;
  double seconds_allowed_ = 0;
  double seconds_spent_ = 0;
  int until_next_look_ = 0;
  /// What a paused leap has worked out, which a collection must keep.
  std::vector<Id> pinned_;
  int collections_in_leap_ = 0;
  u64 leaves_in_leap_ = 0;

  int longest_exponent_ = 0;
  bool has_leapt_ = false;
  double last_leap_seconds_ = 0;
  int last_exponent_ = 0;
  u64 leaves_in_last_leap_ = 0;
  double total_seconds_ = 0;
  u64 leaps_since_full_ = 0;
  u64 collections_ = 0;
};

}  // namespace biota::host::sparse
