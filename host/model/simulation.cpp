#include "host/model/simulation.hpp"

#include "base/error.hpp"
#include "host/model/inspector.hpp"
#include "host/model/population.hpp"
#include "host/system/stopwatch.hpp"

namespace biota::host::model {

Simulation::Simulation() = default;
Simulation::~Simulation() = default;

std::string_view Simulation::backend() {
  return tunable() != nullptr ? tunable()->placement().device->name() : "reference";
}

std::vector<Statistic> Simulation::outcome() const {
  std::vector<Statistic> all = own_outcome();
  if (until_) all.push_back(Until::outcome(has_met_condition_));
  return all;
}

std::vector<Statistic> Simulation::statistics_and_outcome() {
  std::vector<Statistic> all = statistics();
  for (Statistic& more : outcome()) all.push_back(std::move(more));
  return all;
}

void Simulation::stop_when(const Until& until) {
  until_ = until;
  tuner_.allow_early_end();
  test_condition();
  // A run that is resumed between two looks must stop where it would have.
  has_met_condition_ = has_met_condition_ && step() % until.every == 0;
}

void Simulation::restore_condition(const Until& until, bool is_met) {
  until_ = until;
  tuner_.allow_early_end();
  has_met_condition_ = is_met;
}

void Simulation::test_condition() {
  if (!until_) return;
  std::vector<Statistic> known = statistics();
  for (Statistic& more : own_outcome()) known.push_back(std::move(more));
  has_met_condition_ = until_->condition.holds(capped_step(), known) && has_statistics();
}

u64 Simulation::advance_freely(u64 steps, double /*seconds*/) {
  tuner_.advance(steps);
  return steps;
}

u64 Simulation::advance_for(u64 steps, double seconds) {
  if (!until_) return advance_freely(steps, seconds);
  const system::Stopwatch stopwatch;
  for (u64 done = 0; done < steps && !has_finished();) {
    const u64 taken = advance_freely(std::min(steps - done, until_->every - step() % until_->every), seconds);
    done += taken;
    if (taken > 0 && step() % until_->every == 0) test_condition();
    if (paces_itself() && stopwatch.seconds() > seconds) return done;
  }
  return steps;
}

u64 Simulation::capped_step() const {
  // A counter that has been wound back is past this.
  if (step() < most_plain_steps / 2) return step();
  return std::min(full_step(), BigInt(2 * most_plain_steps)).low_bits(64);
}

BigInt Simulation::leap(const BigInt& /*steps*/, double /*seconds*/) {
  throw UsageError(
      "only HashLife can take more than 2^62 steps. It runs a pattern under a rule of radius 1, on a plane without an "
      "edge, and without --until-stable or --measure");
}

SpaceTime Simulation::space_time(const std::filesystem::path& /*path*/, u64 /*rows*/) {
  throw UsageError(
      "--space-time is for an automaton of one dimension. For a file at each step, put %d in the name of a --dump");
}

std::unique_ptr<Population> Simulation::population() { return nullptr; }

Inspector& Simulation::inspector() {
  if (!inspector_) inspector_ = new_inspector();
  return *inspector_;
}

std::unique_ptr<Inspector> Simulation::new_inspector() { return std::make_unique<PlainInspector>(*this); }

std::string hash_text(u64 hash) { return fmt::format("{:016x}", hash); }

void save_checkpoint(Simulation& simulation, const std::filesystem::path& path, std::string* memory) {
  io::CheckpointWriter checkpoint(path, simulation.checkpoint_version(), memory);
  checkpoint.put_text(simulation.kind());
  simulation.save(checkpoint);
  checkpoint.finish();
}

}  // namespace biota::host::model
