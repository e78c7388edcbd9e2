// The part of Session that keeps a model's past, and takes the model back to it.
#include "host/live/copies.hpp"
#include "host/live/session.hpp"

namespace biota::host::live {
namespace {

/// Sets a flag for as long as it lives.
class Raised {
 public:
  explicit Raised(bool& flag) : flag_(flag), before_(std::exchange(flag, true)) {}
  Raised(const Raised&) = delete;
  Raised& operator=(const Raised&) = delete;
  ~Raised() { flag_ = before_; }

 private:
  bool& flag_;
  bool before_;
};

}  // namespace

void Session::begin_run(const std::string& name) {
  first_step_ = simulation_->step();
  timeline_.start({name, setup_}, simulation_->full_step());
  keep_snapshot_if_due();
}

void Session::keep_snapshot_if_due() {
  try {
    timeline_.keep_snapshot_if_due([this](const model::Allocator& allocate) {
      return snapshot_of(*simulation_, resuming_request(setup_->recipe), backend_, allocate);
    });
  } catch (const Error& error) {
    status_.warning = fmt::format("There will be no way back to the start of this run: {}", error.what());
    add_to_log(status_.warning);
  }
}

void Session::carry_out(const command::Rewind& rewind) {
  travel([&](u64 lead, const Timeline::Restorer& restore) { timeline_.rewind(rewind.step, lead, restore); });
}

void Session::carry_out(command::Undo undo) {
  travel([&](u64 lead, const Timeline::Restorer& restore) { timeline_.undo(undo.count, lead, restore); });
}

void Session::travel(const std::function<void(u64 lead, const Timeline::Restorer&)>& aim) {
  // A way that is no longer than this is gone before the answer, so that nobody is shown the steps along it.
  constexpr double unseen_seconds = 0.15;
  const u64 lead = simulation().inspector().steps_shown();
  if (!timeline_.is_kept()) throw model::Refusal("no history is kept of this model");
  const Raised repeating(is_repeating_);
  aim(lead, [this](const model::Snapshot& snapshot, const std::shared_ptr<const Setup>& setup) {
    snapshot.restore(snapshot.bulk.data(), simulation_);
    if (setup != setup_) {
      watch_ = setup->watch;
      watch_.renew();
    }
    adopt(setup);
  });
  set_running(false);
  status_.pending = 0;
  pause_at_ = pause_at_ > simulation_->step() ? pause_at_ : std::nullopt;
  first_step_ = std::min(first_step_, simulation_->step());
  note_change();
  timeline_.has_goal() ? approach_goal(unseen_seconds) : sample_statistics();
}

void Session::approach_goal(double seconds) {
  if (!timeline_.has_goal()) return;
  const Raised repeating(is_repeating_);
  const system::Stopwatch stopwatch;
  while (timeline_.has_goal() && stopwatch.seconds() < seconds) take_steps(timeline_.steps_allowed().value_or(0));
  if (timeline_.has_goal()) return;
  if (pause_at_ <= simulation_->step()) pause_at_.reset();
  sample_statistics();
}

void Session::repeat_changes_due() {
  const bool has_goal = timeline_.has_goal();
  while (const Change* change = has_goal == timeline_.has_goal() ? timeline_.change_due() : nullptr) {
    const Raised repeating(is_repeating_);
    const system::Stopwatch stopwatch;
    change->repeat(simulation_);
    if (change->setup != setup_) adopt(change->setup);
    timeline_.note_repeated(stopwatch.seconds());
  }
}

}  // namespace biota::host::live
