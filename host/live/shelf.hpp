// The snapshots of a timeline: when to take one, and which to give up so as to stay within a budget of memory.
//
// The first snapshot of a run is never given up, since the run cannot be had again without it. It moves to a temporary
// file instead. The others only save time, and are thinned so that they stay closest together around the present.
#pragma once

#include <list>
#include <map>

#include "base/big_int.hpp"
#include "base/error.hpp"
#include "host/model/snapshot.hpp"

namespace biota::host::live {

class Shelf {
 public:
  /// A moment of a timeline. Along a line, the numbers of the legs rise.
  struct Mark {
    u64 leg = 0;
    BigInt step;
    /// The seconds that it takes to get there from the start of the run.
    double work = 0;

    friend bool operator<(const Mark& a, const Mark& b) { return a.leg != b.leg ? a.leg < b.leg : a.step < b.step; }
  };

  struct Kept {
    Mark mark;
    model::Snapshot snapshot;
    bool is_first = false;
    bool is_on_disk = false;
  };

  using Taker = std::function<model::Snapshot(const model::Allocator&)>;
  /// Whether a moment is on the present line.
  using Locator = std::function<bool(const Mark&)>;

  explicit Shelf(u64 budget) : budget_(budget) {}

  u64 budget() const { return budget_; }
  u64 bytes_in_memory() const { return used_; }
  /// The memory of a leg's change counts towards the budget too.
  void count_change(u64 leg, u64 bytes);
  void forget(u64 leg);

  /// Throws an Error if there is room neither in memory nor on disk.
  void add_first(const Mark& mark, const Taker& take, const Locator& is_on_line);
  void add_if_due(const Mark& mark, const Taker& take, const Locator& is_on_line);
  /// The model has been put back there.
  void note_return(const Mark& mark) { next_due_ = mark.work + interval_; }

  /// The last on the line that is at least `lead` steps before the moment, or else the line's first, or null.
  const Kept* latest_before(const Mark& mark, u64 lead, const Locator& is_on_line) const;

 private:
  using Place = std::list<Kept>::iterator;

  void add(const Mark& mark, bool is_first, const Taker& take, const Locator& is_on_line);
  /// False if that much would not fit even then.
  bool make_room(u64 bytes, const Mark& present, const Locator& is_on_line);
  Place least_useful(const Mark& present, const Locator& is_on_line);
  static void move_to_disk(Kept& kept);
  void drop(Place place);

  u64 budget_;
  u64 used_ = 0;
  /// In the order in which they were taken.
  std::list<Kept> kept_;
  std::map<u64, u64> change_bytes_;
  /// In seconds of work, as a Mark has them.
  double interval_ = 0;
  double next_due_ = 0;
};

}  // namespace biota::host::live
