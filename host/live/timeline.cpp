#include "host/live/timeline.hpp"

#include <algorithm>

namespace biota::host::live {
namespace {

u64 step_of_series(const BigInt& step) { return std::min(step, BigInt(2 * model::most_plain_steps)).low_bits(64); }

}  // namespace

void Timeline::add_leg(Change change, const Moment& origin, const BigInt& step) {
  for (; legs_.size() > done_; legs_.pop_back()) shelf_.forget(legs_.back()->number);
  shelf_.count_change(next_number_, change.bytes + sizeof(Leg));
  legs_.push_back(std::make_unique<Leg>(Leg{next_number_++, std::move(change), origin, step, step}));
  done_ = legs_.size();
  goal_.reset();
  step_ = step;
  ++version_;
}

void Timeline::start(Change change, const BigInt& step) {
  Moment origin = line_.empty() || !is_kept() ? Moment{} : present();
  if (!is_kept()) done_ = 0;
  // A start must lose no drawing, not even one that has been undone. So it comes after those.
  const auto is_edit = [](const std::unique_ptr<Leg>& leg) { return !leg->is_start(); };
  while (std::any_of(legs_.begin() + static_cast<std::ptrdiff_t>(done_), legs_.end(), is_edit)) origin = redo_one();
  change.continues = false;
  add_leg(std::move(change), origin, step);
  legs_.back()->other_series = std::exchange(series_, {});
  line_ = {legs_.back().get()};
  place_ = 0;
  work_ = 0;
  needs_first_snapshot_ = is_kept();
  forget_untouched_runs();
}

void Timeline::record(Change change, double seconds) {
  if (!is_kept()) return;
  const bool is_at_tip = place_ + 1 == line_.size();
  const bool is_in_past = !is_at_tip || step_ < line_.back()->last;
  change.continues = change.continues && is_at_tip && place_ > 0;
  add_leg(std::move(change), present(), BigInt(step_));
  if (is_in_past && !legs_.back()->change.continues) {
    legs_.back()->other_series = series_;
    shelf_.count_change(legs_.back()->number, series_.bytes());
  }
  series_.cut_after(step_of_series(step_));
  line_.resize(++place_);
  line_.push_back(legs_.back().get());
  work_ += seconds;
}

void Timeline::note_steps(const BigInt& step, double seconds) {
  step_ = step;
  work_ += seconds;
  line_[place_]->last = std::max(line_[place_]->last, step);
  drop_goal_if_reached();
}

void Timeline::note_repeated(double seconds) {
  ++place_;
  work_ += seconds;
  drop_goal_if_reached();
}

void Timeline::drop_goal_if_reached() {
  if (goal_ && goal_->leg == line_[place_] && step_ >= goal_->step) goal_.reset();
}

void Timeline::keep_snapshot_if_due(const Shelf::Taker& take) {
  const Shelf::Mark mark{line_[place_]->number, step_, work_};
  if (std::exchange(needs_first_snapshot_, false)) return shelf_.add_first(mark, take, locator());
  shelf_.add_if_due(mark, take, locator());
}

void Timeline::add_statistics(u64 step, const std::vector<model::Statistic>& statistics) {
  if (place_ + 1 == line_.size() && step_ == line_.back()->last) series_.add(step, statistics);
}

/// A run that nobody changed can be had again by opening it, so only the latest few are remembered.
void Timeline::forget_untouched_runs() {
  constexpr int most_remembered = 4;
  int untouched = 0;
  for (std::size_t i = legs_.size() - 1; i-- > 0;) {
    if (!legs_[i]->is_start() || !legs_[i + 1]->is_start() || ++untouched <= most_remembered) continue;
    legs_[i + 1]->origin = legs_[i]->origin;
    legs_[i + 1]->other_series = std::move(legs_[i]->other_series);
    shelf_.forget(legs_[i]->number);
    legs_.erase(legs_.begin() + static_cast<std::ptrdiff_t>(i));
  }
  done_ = legs_.size();
}

void Timeline::trace_line() {
  line_ = {legs_[done_ - 1].get()};
  while (!line_.back()->is_start()) line_.push_back(line_.back()->origin.leg);
  std::ranges::reverse(line_);
}

std::optional<std::size_t> Timeline::place_of(u64 leg, const BigInt& step) const {
  const auto found = std::ranges::lower_bound(line_, leg, {}, &Leg::number);
  if (found == line_.end() || (*found)->number != leg || (found + 1 != line_.end() && step > found[1]->first))
    return std::nullopt;
  return found - line_.begin();
}

Shelf::Locator Timeline::locator() const {
  return [this](const Shelf::Mark& mark) { return place_of(mark.leg, mark.step).has_value(); };
}

void Timeline::rewind(const BigInt& step, u64 lead, const Restorer& restore) {
  if (step < line_[0]->first || step > line_.back()->last)
    throw model::Refusal("this run has had the steps from {} to {}, and not {}", line_[0]->first.brief(),
                         line_.back()->last.brief(), step.brief());
  head_for({std::ranges::upper_bound(line_, step, {}, &Leg::first)[-1], step}, present(), lead, restore);
}

Timeline::Moment Timeline::undo_one(const Moment& from) {
  std::size_t first = done_ - 1;
  while (legs_[first]->change.continues) --first;
  Leg& leg = *legs_[first];
  if (leg.origin.leg == nullptr) throw model::Refusal("there is nothing to undo");
  leg.left_at = from;
  if (leg.other_series) {
    std::swap(*leg.other_series, series_);
  } else {
    leg.other_series = series_;
    series_.cut_after(step_of_series(leg.origin.step));
  }
  done_ = first;
  return from.leg->number >= leg.number ? leg.origin : from;
}

Timeline::Moment Timeline::redo_one() {
  if (done_ == legs_.size()) throw model::Refusal("there is nothing to redo");
  Leg& leg = *legs_[done_++];
  while (done_ < legs_.size() && legs_[done_]->change.continues) ++done_;
  std::swap(leg.other_series.value(), series_);
  return leg.left_at;
}

void Timeline::undo(i64 count, u64 lead, const Restorer& restore) {
  const Moment from = present();
  const std::size_t done = done_;
  Moment goal = goal_.value_or(from);
  try {
    for (i64 i = 0; i < std::abs(count); ++i) goal = count > 0 ? undo_one(goal) : redo_one();
    trace_line();
    head_for(goal, from, lead, restore);
  } catch (const std::exception&) {
    while (done_ != done) goal = done_ > done ? undo_one(goal) : redo_one();
    trace_line();
    throw;
  }
  ++version_;
}

void Timeline::head_for(const Moment& goal, const Moment& from, u64 lead, const Restorer& restore) {
  const Shelf::Mark wanted{goal.leg->number, goal.step};
  const Shelf::Mark here{from.leg->number, from.step};
  const Shelf::Kept* kept = shelf_.latest_before(wanted, lead, locator());
  const std::optional<std::size_t> own_place = place_of(here.leg, here.step);
  if (own_place && !(wanted < here) && (kept == nullptr || !(here < kept->mark))) {
    place_ = *own_place;
  } else {
    if (kept == nullptr) throw model::Refusal("there was no room for a snapshot from before that step");
    const std::size_t place = place_of(kept->mark.leg, kept->mark.step).value();
    restore(kept->snapshot, line_[place]->change.setup);
    place_ = place;
    step_ = kept->mark.step;
    work_ = kept->mark.work;
    shelf_.note_return(kept->mark);
  }
  goal_ = goal;
  drop_goal_if_reached();
}

const Change* Timeline::change_due() const {
  const bool is_due = place_ + 1 < line_.size() && line_[place_ + 1]->first <= step_;
  return is_due ? &line_[place_ + 1]->change : nullptr;
}

std::optional<BigInt> Timeline::steps_allowed() const {
  if (goal_ && goal_->leg == line_[place_]) return goal_->step - step_;
  return place_ + 1 < line_.size() ? std::optional(line_[place_ + 1]->first - step_) : std::nullopt;
}

std::vector<u64> Timeline::changes_in_effect() const {
  std::vector<u64> numbers;
  for (std::size_t place = 0; place <= place_; ++place) numbers.push_back(line_.at(place)->number);
  return numbers;
}

Past Timeline::past() const {
  if (!is_kept() || line_.empty()) return {};
  const Leg& latest = *legs_[done_ - 1];
  std::size_t next = done_;
  while (next + 1 < legs_.size() && legs_[next + 1]->change.continues) ++next;
  return {version_,
          line_[0]->first.text(),
          line_.back()->last.text(),
          goal_ ? goal_->step.text() : "",
          latest.origin.leg != nullptr ? latest.change.name : "",
          next < legs_.size() ? legs_[next]->change.name : "",
          shelf_.bytes_in_memory()};
}

Json Timeline::to_json() const {
  constexpr std::size_t most_marks = 1000;
  constexpr std::size_t most_listed = 50;
  Json marks = Json::array();
  for (std::size_t place = line_.size(); place-- > 1 && marks.size() < most_marks;) {
    if (!line_[place]->change.continues) marks.push_back(line_[place]->first.approximate());
  }
  // Of the legs that are undone together, the last says best what they did.
  const auto add_if_last = [&](std::size_t i, Json& list) {
    if (legs_[i]->origin.leg != nullptr && (i + 1 == legs_.size() || !legs_[i + 1]->change.continues))
      list.push_back({{"name", legs_[i]->change.name}, {"step", legs_[i]->origin.step.brief()}});
  };
  Json done = Json::array();
  Json undone = Json::array();
  for (std::size_t i = done_; i-- > 0 && done.size() < most_listed;) add_if_last(i, done);
  for (std::size_t i = done_; i < legs_.size() && undone.size() < most_listed; ++i) add_if_last(i, undone);
  return {{"marks", marks}, {"done", done}, {"undone", undone}};
}

}  // namespace biota::host::live
