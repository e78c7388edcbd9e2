// A thread's work in one phase, which on a GPU with a watchdog may have to stop at a deadline and go on later.
//
// A phase is a nest of loops, with blocks of the user's innermost. Each loop asks its Task whether to go on. A thread
// that pauses saves which loops it is in and their counters. The next launch runs the same code from the top, skipping
// every statement and every other loop until it is back at that place.
#pragma once

#include "kernels/deadline.hpp"
#include "kernels/simulanka/world.hpp"

namespace biota::kernels::simulanka {

/// Pausing costs memory and waits, so kernels at first only `stop`. The host then makes the generation again with
/// ones that `pause`.
enum class AtDeadline { never, stop, pause };

/// No loop may run inside itself. The last stands for a block of the user's.
enum class Loop {
  steps,
  individuals,
  inheriting,
  preparing,
  settling,
  clearing,
  linking,
  landing_lists,
  landing_writes,
  keeping_roots,
  keeping_lists,
  block
};

/// What a paused thread leaves in memory. The variables of a paused block follow it.
struct alignas(8) Frame {
  /// The `Params::piece` in which it last paused, and last finished.
  u32 paused_in;
  u32 finished_in;
  /// A bit for each Loop that it is in, and the counter of each. A block's is the number of the place where it paused.
  u32 open_loops;
  i32 counters[i32(Loop::block) + 1];
  World world;

  /// No variable takes more than this.
  static constexpr i64 variable_bytes = 16;
};

template <AtDeadline at_deadline>
class Task {
 public:
  BIOTA_INLINE Task(const Params& params, u64 index)
      : params_(params),
        frame_(reinterpret_cast<Frame*>(params.frames + (pauses ? index * params.frame_bytes : 0))),
        deadline_(at_deadline == AtDeadline::never ? 0 : params.thread_cycles) {
    if (pauses && frame_->paused_in == params.piece) open_ = skipping_to_ = frame_->open_loops;
  }

  /// In an earlier launch.
  BIOTA_INLINE bool has_finished() const { return pauses && frame_->finished_in == params_.piece; }
  /// Statements between loops must run only while this holds.
  BIOTA_INLINE bool is_live() const { return at_deadline == AtDeadline::never || (!is_late_ && skipping_to_ == 0); }
  /// Whether it is on its way back to a place within that loop.
  BIOTA_INLINE bool returns_to(Loop loop) const { return pauses && (skipping_to_ & bit(loop)) != 0; }
  /// Call it first.
  BIOTA_INLINE World resumed_or(const World& fresh) const {
    return pauses && skipping_to_ != 0 ? frame_->world : fresh;
  }

  /// These two make a loop: `for (i = task.enter(loop, first); task.goes_on(loop, i, condition); ++i)`.
  BIOTA_INLINE i32 enter(Loop loop, i32 first) const { return returns_to(loop) ? frame_->counters[i32(loop)] : first; }
  BIOTA_INLINE bool goes_on(Loop loop, i32 counter, bool condition) {
    if (at_deadline == AtDeadline::never) return condition;
    if (!is_live()) return !is_late_ && arrives_at(loop);
    if (!condition) {
      open_ &= ~bit(loop);
      return false;
    }
    open(loop, counter);
    return !is_late();
  }

  /// Whether to call a block now.
  BIOTA_INLINE bool runs_block() const { return is_live() || (!is_late_ && returns_to(Loop::block)); }

  // For the code of a block: see dsl/simulanka/deadlines.hpp.

  /// Once it is true, the block must return.
  BIOTA_INLINE bool is_late() { return is_late_ = deadline_.has_passed(); }
  /// The place at which the block paused, or 0 to run it from its start.
  BIOTA_INLINE i32 paused_place() {
    if (!arrives_at(Loop::block)) return 0;
    open_ &= ~bit(Loop::block);
    return frame_->counters[i32(Loop::block)];
  }
  template <class... Variables>
  BIOTA_INLINE void save(i32 place, const Variables&... variables) {
    open(Loop::block, place);
    i64 number = 0;
    ((saved<Variables>(number++) = variables), ...);
  }
  template <class... Variables>
  BIOTA_INLINE void restore(Variables&... variables) const {
    i64 number = 0;
    ((variables = saved<Variables>(number++)), ...);
  }

  /// Call it last. True unless the work is still to be finished.
  BIOTA_INLINE bool end(World& world) const {
    if (!pauses) {
      if (is_late_) world.lists.fail(Trouble::deadline);
      return true;
    }
    if (!is_late_ || world.failed()) {
      frame_->finished_in = params_.piece;
      return true;
    }
    frame_->paused_in = params_.piece;
    frame_->open_loops = open_;
    frame_->world = world;
    store_alike(&params_.summary->has_paused, 1);
    return false;
  }

 private:
  static constexpr bool pauses = at_deadline == AtDeadline::pause;

  static BIOTA_INLINE constexpr u32 bit(Loop loop) { return 1U << u32(loop); }

  BIOTA_INLINE bool arrives_at(Loop loop) {
    const bool is_on_the_way = returns_to(loop);
    skipping_to_ &= ~bit(loop);
    return is_on_the_way;
  }

  BIOTA_INLINE void open(Loop loop, i32 counter) {
    if (!pauses) return;
    open_ |= bit(loop);
    frame_->counters[i32(loop)] = counter;
  }

  template <class T>
  BIOTA_INLINE T& saved(i64 number) const {
    static_assert(sizeof(T) <= Frame::variable_bytes);
    return *reinterpret_cast<T*>(reinterpret_cast<u8*>(frame_ + 1) + number * Frame::variable_bytes);
  }

  const Params& params_;
  Frame* frame_;
  Deadline deadline_;
  bool is_late_ = false;
  u32 open_ = 0;
  /// The open loops that it has not yet come back to.
  u32 skipping_to_ = 0;
};

}  // namespace biota::kernels::simulanka
