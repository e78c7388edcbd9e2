#include "host/tuning/tuner.hpp"

#include <algorithm>
#include <utility>

#include "base/error.hpp"

namespace biota::host::tuning {
namespace {

bool is_on_spare_gpu(const Tunable& tunable) { return tunable.placement().device != tunable.backend().device; }

std::string name_of(const Tunable& tunable, const Knob& knob, const std::string& value) {
  return fmt::format("{} {} {}", tunable.placement().device->name(), knob.name, value);
}

}  // namespace

void Tuner::advance(u64 steps) {
  Tunable* const tunable = model_.tunable();
  // The device may have served another model since.
  if (tunable != nullptr) tunable->placement().set_width();
  if (tunable == nullptr || !tunable->backend().tuning.is_on || tunable->backend().ranks)
    return model_.take_steps(steps);

  // An edit may have given the model a new engine.
  if (trial_ && tunable->placement() != trial_->placement(trial_->side())) trial_.reset();
  if (trial_ && steps < model_.stride() && trial_->side() == Trial::incumbent) is_worth_remembering_ = false;
  while (steps > 0 && !model_.has_reached_goal()) {
    if (!trial_ && budget_.elapsed() >= next_look_ && budget_.allows(0, share_for_devices)) {
      follow_job(*tunable);
      begin_trial(*tunable);
      // To list the candidates takes far longer than a small model's step.
      next_look_ = trial_ ? 0 : budget_.elapsed() + Trial::lap_seconds;
    }

    const u64 count = trial_ ? std::min(steps, trial_->next_steps(model_.stride())) : steps;
    const u64 updates = model_.updates();
    const double start = now();
    model_.take_steps(count);
    const Sample sample{count, model_.updates() - updates, now() - start};
    steps -= count;

    const bool is_challenger = trial_ && trial_->side() == Trial::challenger;
    budget_.note(sample, !is_challenger);
    if (is_challenger)
      budget_.spend(sample.seconds * std::max(1 - sample.rate() / trial_->best_rate(Trial::incumbent), 0.0));
    if (trial_ && trial_->add(sample)) end_lap(*tunable);
  }
}

/// Starts afresh when the job is another, or has grown or shrunk into another size class.
void Tuner::follow_job(Tunable& tunable) {
  Job job = tunable.job();
  // A population that hovers about the edge of a class stays in it.
  const bool is_alike =
      job_ && job.kernel == job_->kernel &&
      (size_class(job.size) == size_class(job_->size) || (job.size < 2 * job_->size && job_->size < 2 * job.size));
  if (is_alike) return;
  job_ = std::move(job);
  const std::optional<Findings> recalled = recall(tunable.backend(), *job_);
  findings_ = recalled.value_or(Findings());
  was_remembered_ = recalled.has_value();
  has_tried_other_device_ = false;
  if (!recalled) return;

  const std::optional<Placement> winner = winner_in(findings_, tunable.backend());
  // The winner's kernels are in the cache.
  const bool may_move =
      tunable.can_rebuild() && budget_.allows(rebuilding_seconds(*job_) - job_->compile_seconds, share_for_devices);
  if (winner && *winner != tunable.placement() && may_move) move(tunable, *winner);
  if (winner == tunable.placement()) {
    has_tried_other_device_ = findings_.on_spare_gpu;
  } else {
    findings_ = {};
    was_remembered_ = false;
  }
}

std::vector<Tuner::Candidate> Tuner::candidates(const Tunable& tunable) const {
  std::vector<Candidate> all;
  const Job job = tunable.job();
  if (tunable.backend().gpu && !has_tried_other_device_ && tunable.can_rebuild() &&
      (is_on_spare_gpu(tunable) || job.fills_a_gpu(tunable.backend())))
    all.push_back({"", {}, gpu_start_seconds + rebuilding_seconds(job)});
  for (const Knob& knob : tunable.knobs()) {
    for (const std::string& value : knob.alternatives) {
      Candidate candidate{name_of(tunable, knob, value), tunable.placement().choices,
                          knob.rebuilds ? rebuilding_seconds(job) : 0};
      candidate.choices[knob.name] = value;
      if (!findings_.tried.contains(candidate.name)) all.push_back(std::move(candidate));
    }
  }
  return all;
}

/// A lap is taken to be all lost, and to be of two strides at least.
bool Tuner::can_afford(const Candidate& candidate) const {
  const double lap = std::max(Trial::lap_seconds, 2 * budget_.seconds_of_step() * static_cast<double>(model_.stride()));
  return budget_.allows(candidate.seconds + lap, candidate.name.empty() ? share_for_devices : share_for_plans);
}

void Tuner::begin_trial(Tunable& tunable) {
  const device::Backend& backend = tunable.backend();
  for (Candidate& candidate : candidates(tunable)) {
    if (!can_afford(candidate)) continue;
    Placement other{tunable.placement().device, candidate.choices};
    if (candidate.name.empty()) {
      has_tried_other_device_ = true;
      const double start = now();
      const std::shared_ptr<device::Device> gpu = backend.gpu->open();
      budget_.spend(now() - start);
      candidate.seconds -= gpu_start_seconds;
      if (!gpu || std::exchange(findings_.gpu_tried, gpu->description()) == gpu->description()) return;
      other.device = is_on_spare_gpu(tunable) ? backend.device : gpu;
    }
    // Where a change is cheap, a value that loses its place stays a candidate, and so has one return match.
    for (const Knob& knob : tunable.knobs()) {
      if (knob.rebuilds) findings_.tried.insert(name_of(tunable, knob, knob.value));
    }
    candidate_ = std::move(candidate);
    trial_.emplace(tunable.placement(), std::move(other));
    return;
  }
}

void Tuner::end_lap(Tunable& tunable) {
  if (trial_->side() == Trial::incumbent) {
    if (!can_afford(candidate_)) {
      // The trial is begun again when the run can spare the time, and cheaper ones may come first.
      if (candidate_.name.empty()) {
        has_tried_other_device_ = false;
        findings_.gpu_tried.clear();
      }
      return trial_.reset();
    }
    if (move(tunable, trial_->placement(Trial::challenger))) return trial_->hand_to(Trial::challenger);
    // What stopped it, such as a lack of memory, may have passed by the next run.
    is_worth_remembering_ = false;
    return conclude(tunable);
  }
  const std::optional<Trial::Side> winner = trial_->winner();
  if (winner != Trial::challenger && !move(tunable, trial_->placement(Trial::incumbent))) {
    is_worth_remembering_ = false;
    return conclude(tunable);
  }
  winner ? conclude(tunable) : trial_->hand_to(Trial::incumbent);
}

bool Tuner::move(Tunable& tunable, const Placement& placement) {
  const double start = now();
  bool has_moved = true;
  try {
    tunable.move_to(placement);
  } catch (const Error& error) {
    has_moved = false;
    if (!is_on_spare_gpu(tunable) && placement.device != tunable.backend().device)
      tunable.backend().gpu->decline(error.what());
  }
  candidate_.seconds = now() - start;
  budget_.spend(candidate_.seconds);
  return has_moved;
}

void Tuner::conclude(const Tunable& tunable) {
  // A later run starts as this one did. What suits a soup that has settled, say, would not suit it.
  constexpr double alike_within = 4;
  const double drift = trial_->best_rate(Trial::incumbent) / (gain_ * budget_.opening_rate());
  if (drift > alike_within || drift < 1 / alike_within) is_worth_remembering_ = false;
  if (tunable.placement() == trial_->placement(Trial::challenger)) {
    gain_ *= trial_->best_rate(Trial::challenger) / trial_->best_rate(Trial::incumbent);
    // Another program may have held a core all through the trial. A return match should not meet the same spell.
    constexpr double busy_spell_seconds = 1;
    next_look_ = budget_.elapsed() + busy_spell_seconds;
  }
  trial_.reset();
  ++trials_;
  findings_.tried.insert(candidate_.name);
  findings_.on_spare_gpu = is_on_spare_gpu(tunable);
  findings_.choices = tunable.placement().choices;
  if (is_worth_remembering_) remember(tunable.backend(), job_.value(), findings_);
}

Decision Tuner::decision() const {
  Decision decision{{}, "default", trials_, budget_.spent()};
  const Tunable* tunable = model_.tunable();
  if (tunable == nullptr) return decision;
  for (const Knob& knob : tunable->knobs()) decision.choices.emplace_back(knob.name, knob.value);
  if (was_remembered_ || (!job_ && recall(tunable->backend(), tunable->job()))) decision.basis = "remembered";
  if (trials_ > 0) decision.basis = "measured";
  return decision;
}

bool Tuner::has_finished() const {
  return !trial_ && (model_.tunable() == nullptr || candidates(*model_.tunable()).empty());
}

}  // namespace biota::host::tuning
