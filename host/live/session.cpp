#include "host/live/session.hpp"

#include <cmath>

#include "base/text.hpp"
#include "host/run/recorder.hpp"

namespace biota::host::live {

Session::Session(device::Backend backend, SessionOptions options, std::function<void(const Status&)> publish)
    : backend_(std::move(backend)), options_(options), publish_(std::move(publish)), timeline_(options.history_bytes) {
  status_.backend = backend_.name();
}

model::Simulation& Session::simulation() {
  if (!simulation_) throw model::Refusal("no model is open");
  return *simulation_;
}

Json Session::call(const Command& command) {
  Json answer;
  const auto take = [&](const auto& each) {
    if constexpr (std::is_void_v<decltype(carry_out(each))>) {
      carry_out(each);
    } else {
      answer = carry_out(each);
    }
  };
  std::visit(take, command);
  if (signature_of(command).level != Level::read) publish_(status_);
  return answer;
}

Json Session::carry_out(const command::Ask& ask) { return simulation().inspector().ask(ask.topic, ask.members); }

Json Session::carry_out(const command::Edit& edit) {
  const auto make = [edit](std::unique_ptr<model::Simulation>& edited) {
    Json answer = edited->inspector().edit(edit.edit, edit.members);
    if (edited->has_met_condition()) edited->test_condition();
    return answer;
  };
  reach_goal();
  const bool continues = model::Arguments(edit.members).flag("continues");
  const BigInt step = simulation().full_step();
  const system::Stopwatch stopwatch;
  Json answer = make(simulation_);
  if (simulation_->full_step() == step) {
    // As a tree, small JSON takes about this many times the bytes of its text.
    constexpr u64 bloat = 8;
    const u64 text = model::to_text(edit.members).size();
    timeline_.record({edit.edit, setup_, make, continues, text + (bloat - 1) * std::min<u64>(text, 1000)},
                     stopwatch.seconds());
    keep_snapshot_if_due();
  } else {
    begin_run(edit.edit);
  }
  note_change();
  return answer;
}

Json Session::carry_out(command::Hash /*hash*/) {
  return {{"step", simulation().capped_step()}, {"hash", model::hash_text(simulation().hash())}};
}

void Session::carry_out(const command::Run& run) {
  simulation();
  status_.rate = std::min(run.rate.value_or(status_.rate), unlimited);
  status_.doubling = run.doubling.value_or(status_.doubling && !run.rate);
  if (status_.doubling != doubling_.has_value())
    doubling_ = status_.doubling ? std::optional(Doubling(status_.rate)) : std::nullopt;
  set_running(run.running.value_or(status_.running));
}

void Session::carry_out(command::Step step) {
  simulation();
  set_running(false);
  status_.pending += step.count;
}

void Session::carry_out(command::Stop /*stop*/) {
  set_running(false);
  status_.pending = 0;
  timeline_.drop_goal();
  status_.past = timeline_.past();
}

void Session::carry_out(command::Dismiss /*dismiss*/) {
  status_.error.clear();
  status_.warning.clear();
  if (simulation_) failed_.reset();
}

void Session::carry_out(const command::Save& save) {
  reach_goal();
  run::save_or_dump(simulation(), save.path);
}

Drawn Session::draw(const kernels::Viewport& viewport, const Json& look, model::Surface surface) {
  const bool settled = simulation().inspector().draw(viewport, look, surface);
  return {status_.version, status_.step, settled};
}

void Session::set_running(bool running) {
  if (running && !status_.running) {
    credit_ = 1;
    credited_at_ = clock_.seconds();
    lap_ = {credited_at_, simulation_->full_step(), simulation_->updates()};
  }
  status_.running = running && !status_.finished;
  if (!status_.running || status_.rate == 0) status_.steps_per_second = status_.updates_per_second = 0;
}

void Session::halt(const std::exception& error) {
  status_.error = error.what();
  carry_out(command::Stop{});
}

BigInt Session::steps_due() {
  if (status_.pending > 0) return std::min(status_.pending, steps_to_next_point());
  if (!status_.running || (status_.rate == 0 && !doubling_)) return 0;
  const double now = clock_.seconds();
  BigInt steps;
  if (doubling_) {
    // It stops well short of the last step that there can be.
    steps = doubling_->steps_due(now, simulation_->can_leap() ? largest_count_exponent - 32 : 32);
  } else {
    credit_ = std::min(credit_ + (now - std::exchange(credited_at_, now)) * status_.rate, 1.5 + 0.1 * status_.rate);
    steps =
        status_.rate >= unlimited ? steps_to_next_point() : std::min(static_cast<u64>(credit_), steps_to_next_point());
  }
  return pause_at_ ? std::min(steps, BigInt(*pause_at_ - simulation_->step())) : steps;
}

/// A young run takes short batches, so that its plots have detail.
u64 Session::steps_to_next_point() const {
  const u64 stride = simulation_->stride();
  return std::max<u64>((status_.step - std::min(first_step_, status_.step)) / (128 * stride), 1) * stride;
}

/// It stops short where the past has a change to make again.
void Session::take_steps(const BigInt& steps) {
  const bool is_racing = status_.running && status_.rate >= unlimited && pause_at_;
  const bool is_asked_for = !timeline_.has_goal();
  try {
    repeat_changes_due();
    simulation_->tuner().expect(is_racing ? *pause_at_ - simulation_->step() : status_.pending);
    const BigInt allowed = is_asked_for || timeline_.has_goal() ? timeline_.steps_allowed().value_or(steps) : 0;
    is_stepping_ = true;
    const run::Pace::Taken taken =
        allowed > 0 ? pace_.advance_some(*simulation_, std::min(steps, allowed)) : run::Pace::Taken{0, 0};
    is_stepping_ = false;
    timeline_.note_steps(simulation_->full_step(), taken.seconds);
    if (is_asked_for) {
      stepping_seconds_ += taken.seconds;
      if (doubling_ && status_.pending == 0) doubling_->note_taken(taken.steps);
      status_.pending -= std::min(BigInt(status_.pending), taken.steps).low_bits(64);
      credit_ = std::max(credit_ - taken.steps.approximate(), 0.0);
    }
    if (is_asked_for || timeline_.has_goal()) repeat_changes_due();
    keep_snapshot_if_due();
  } catch (const std::exception& error) {
    is_stepping_ = false;
    timeline_.note_steps(simulation_->full_step(), 0);
    halt(error);
  }
  const double now = clock_.seconds();

  note_change();
  if (status_.running && now - lap_.time > 0.5) {
    status_.steps_per_second = (simulation_->full_step() - lap_.step).approximate() / (now - lap_.time);
    status_.updates_per_second = static_cast<f64>(simulation_->updates() - lap_.updates) / (now - lap_.time);
    lap_ = {now, simulation_->full_step(), simulation_->updates()};
  }
}

double Session::work() {
  constexpr double idle = 0.1;
  if (options_.watches_files && clock_.seconds() >= next_file_check_) {
    next_file_check_ = clock_.seconds() + idle;
    reload_if_changed();
  }
  if (!simulation_) return idle;
  if (timeline_.has_goal()) {
    approach_goal(slice_seconds);
    publish_(status_);
    return 0;
  }

  const u64 version = status_.version;
  const u64 samples = status_.samples;
  const bool was_running = status_.running;
  const double start = clock_.seconds();
  bool moving = true;
  for (BigInt steps = 1; steps > 0 && moving && clock_.seconds() - start < slice_seconds / 2;) {
    steps = steps_due();
    if (steps > 0) take_steps(steps);
    if (pause_at_ && simulation_->step() >= *pause_at_) {
      pause_at_.reset();
      set_running(false);
    }
    moving = status_.pending > 0 || (status_.running && (status_.rate > 0 || doubling_));
    if (sampled_version_ != status_.version && (!moving || clock_.seconds() >= next_sample_)) sample_statistics();
  }
  if (status_.version != version || status_.samples != samples || status_.running != was_running) publish_(status_);

  if (!moving) return idle;
  constexpr double shortest_wait = 0.002;
  if (doubling_ && status_.pending == 0) return doubling_->is_within_frame() ? 0 : shortest_wait;
  if (status_.pending > 0 || status_.rate >= unlimited || credit_ >= 1) return 0;
  return std::clamp((1 - credit_) / status_.rate - (clock_.seconds() - credited_at_), shortest_wait, idle);
}

void Session::note_change() {
  if (simulation_->full_step() < lap_.step) lap_ = {clock_.seconds(), simulation_->full_step(), simulation_->updates()};
  ++status_.version;
  status_.description = simulation_->description();
  status_.backend = simulation_->backend();
  device_ = simulation_->tunable() != nullptr ? simulation_->tunable()->placement().device.get() : nullptr;
  status_.seed = simulation_->seed();
  status_.step = simulation_->capped_step();
  status_.step_digits = simulation_->full_step().text();
  status_.canvas = simulation_->inspector().canvas();
  status_.finished = simulation_->has_finished();
  status_.past = timeline_.past();
  if (status_.finished && timeline_.change_due() == nullptr) carry_out(command::Stop{});
}

/// Counting takes at most a twentieth of a run's time.
void Session::sample_statistics() {
  const double start = clock_.seconds();
  sampled_version_ = status_.version;
  try {
    status_.statistics = simulation_->statistics();
    if (simulation_->has_statistics()) timeline_.add_statistics(status_.step, status_.statistics);
    ++status_.samples;
  } catch (const std::exception& error) {
    if (status_.error.empty()) status_.error = error.what();
  }
  // A count that had to compile its kernels says nothing about the next.
  const double seconds = clock_.seconds() - start;
  next_sample_ = start + 20 * std::min(seconds, std::exchange(sampling_seconds_, seconds));
}

void Session::add_to_log(std::string_view text) {
  constexpr std::size_t most_lines = 200;
  if (text.ends_with('\n')) text.remove_suffix(1);
  for (const std::string_view line : split(text, '\n')) {
    log_.emplace_back(line.substr(0, 400));
    if (log_.size() > most_lines) log_.pop_front();
  }
}

}  // namespace biota::host::live
