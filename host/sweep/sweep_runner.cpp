#include "host/sweep/sweep_runner.hpp"

#include <cmath>
#include <numeric>

#include "host/run/pace.hpp"
#include "host/run/runner.hpp"
#include "host/system/memory.hpp"

namespace biota::host::sweep {
namespace {

using Statistics = std::vector<model::Statistic>;

/// Makes one run's result from the looks that it is given.
class Notes {
 public:
  Notes(const SweepPlan& plan, u64 index) : plan_(plan), result_{index} {}

  u64 next_look_after(u64 step) const {
    const u64 row = run::next_multiple(step, plan_.every);
    if (!plan_.averaging) return row;
    const auto [first_step, every] = *plan_.averaging;
    return std::min(row, run::next_multiple(std::max(step + 1, first_step) - 1, every));
  }

  /// A run is also looked at as it starts and as it ends, which are its `edges`.
  bool wants_look(u64 step, bool is_edge) const { return is_row(step, is_edge) || is_averaged(step, is_edge); }

  void look(u64 step, bool is_edge, const Statistics& statistics) {
    if (is_row(step, is_edge)) {
      result_.series += std::to_string(step);
      for (const model::Statistic& statistic : statistics) result_.series += ',' + statistic.text();
      result_.series += '\n';
    }
    if (!is_averaged(step, is_edge)) return;
    sums_.resize(statistics.size());
    for (std::size_t i = 0; i < statistics.size(); ++i) {
      if (std::isnan(statistics[i].number())) continue;
      sums_[i].first += statistics[i].number();
      ++sums_[i].second;
    }
  }

  /// A statistic that no look has had a number for stays as it is at the end.
  Result finish(u64 step, u64 hash, Statistics statistics, const Statistics& outcome) {
    for (std::size_t i = 0; i < std::min(sums_.size(), statistics.size()); ++i) {
      const auto [sum, looks] = sums_[i];
      if (looks > 0) statistics[i] = {statistics[i].name, sum / static_cast<f64>(looks)};
    }
    statistics.insert(statistics.end(), outcome.begin(), outcome.end());
    result_.values = {{"step", std::to_string(step)}, {"hash", model::hash_text(hash)}};
    for (const model::Statistic& statistic : statistics) result_.values.emplace_back(statistic.name, statistic.text());
    return std::move(result_);
  }

 private:
  bool is_row(u64 step, bool is_edge) const { return plan_.every > 0 && (is_edge || step % plan_.every == 0); }
  bool is_averaged(u64 step, bool is_edge) const {
    return plan_.averaging && step >= plan_.averaging->first_step && (is_edge || step % plan_.averaging->every == 0);
  }

  const SweepPlan& plan_;
  Result result_;
  /// For each statistic: its total, and over how many looks.
  std::vector<std::pair<f64, u64>> sums_;
};

/// It takes the same looks as `--stats` does.
class NotesRecorder final : public run::Recorder {
 public:
  explicit NotesRecorder(Notes& notes) : notes_(notes) {}

  u64 next_after(u64 step) const override { return notes_.next_look_after(step); }
  void observe(model::Simulation& simulation) override { look(simulation, !last_step_); }
  void finish(model::Simulation& simulation) override {
    if (last_step_ != simulation.step()) look(simulation, true);
  }

 private:
  void look(model::Simulation& simulation, bool is_edge) {
    last_step_ = simulation.step();
    if (simulation.has_statistics() && notes_.wants_look(simulation.step(), is_edge))
      notes_.look(simulation.step(), is_edge, simulation.statistics());
  }

  Notes& notes_;
  std::optional<u64> last_step_;
};

class SweepRunner final : public Runner {
 public:
  SweepRunner(const Sweep& sweep, device::Backend backend)
      : sweep_(sweep),
        plan_(sweep.plan()),
        backend_(std::move(backend)),
        batch_size_(sweep.batch_capacity(backend_).value_or(1)) {}

  u64 batch_size() const override { return batch_size_; }

  std::vector<Result> run(std::span<const u64> indices, const std::atomic<bool>& stop, Effort& effort) override {
    std::vector<Result> results;
    bool has_batched = false;
    int refusals = 0;
    while (!indices.empty() && !stop) {
      // A faulty run or an odd one out is passed by. After a few of those in a row, no more is expected.
      constexpr int most_refusals = 4;
      const u64 started = refusals < most_refusals && is_worth_trying(indices) ? start_batch(indices) : 0;
      started > 0 ? run_batch(indices.first(started), stop, effort, results)
                  : run_one(indices[0], stop, effort, results);
      refusals = started > 0 ? 0 : refusals + 1;
      has_batched = has_batched || started > 0;
      indices = indices.subspan(std::max<u64>(started, 1));
    }
    batch_size_ = has_batched ? batch_->capacity() : 1;
    return results;
  }

 private:
  /// While it does runs one by one, it asks again only for a new setting that has several seeds.
  bool is_worth_trying(std::span<const u64> indices) {
    const u64 setting = indices[0] / plan_.seeds;
    return (std::exchange(setting_, setting) != setting && plan_.seeds > 1) || batch_size_ > 1;
  }

  u64 start_batch(std::span<const u64> indices) {
    try {
      return sweep_.start_batch(batch_, indices, backend_);
    } catch (const Error&) {
      // One by one, only the runs at fault will fail.
      return 0;
    }
  }

  void run_one(u64 index, const std::atomic<bool>& stop, Effort& effort, std::vector<Result>& results) try {
    const std::unique_ptr<model::Simulation> simulation = sweep_.open(index, backend_);
    const u64 steps = plan_.steps.value_or(run::usual_steps(*simulation));
    Notes notes(plan_, index);
    std::vector<std::unique_ptr<run::Recorder>> recorders = sweep_.recorders_for(index, *simulation, steps);
    if (plan_.every > 0 || plan_.averaging) recorders.push_back(std::make_unique<NotesRecorder>(notes));
    const run::Outcome outcome = run::run_steps(*simulation, steps, std::move(recorders), [&] { return !stop; });
    if (!outcome.errors.empty()) throw Error("{}", outcome.errors[0]);
    effort +=
        {simulation->updates(), outcome.seconds, !outcome.interrupted && simulation->backend() == "cuda" ? 1U : 0U};
    if (outcome.interrupted) return;
    const Statistics statistics = simulation->statistics();
    results.push_back(notes.finish(simulation->step(), simulation->hash(), statistics, simulation->outcome()));
  } catch (const system::OutOfMemory&) {
    throw;
  } catch (const Error& error) {
    results.push_back({.index = index, .error = brief(error)});
  }

  void run_batch(std::span<const u64> indices, const std::atomic<bool>& stop, Effort& effort,
                 std::vector<Result>& results) {
    std::vector<Notes> notes;
    for (const u64 index : indices) notes.emplace_back(plan_, index);
    const std::optional<model::Until>& until = plan_.request.until;
    const u64 first = batch_->step();
    const u64 end = first + plan_.steps.value_or(until ? model::Until::patience : run::default_steps);
    std::vector<std::size_t> unfinished(indices.size());
    std::iota(unfinished.begin(), unfinished.end(), 0);
    // A batch's grids are small, and what is measured of them costs as much for one step as for many.
    constexpr u64 first_steps = 256;
    run::Pace pace(first_steps, 0.1);
    while (!stop) {
      const u64 now = batch_->step();
      std::erase_if(unfinished,
                    [&](std::size_t run) { return look_at(run, now == first, now == end, notes[run], results); });
      if (unfinished.empty()) {
        effort.runs_on_gpu += backend_.name() == "cuda" ? indices.size() : 0;
        return;
      }
      const u64 due = std::min(notes[0].next_look_after(now), run::next_multiple(now, until ? until->every : 0));
      const u64 count = std::min({due, end, now + pace.batch()}) - now;
      effort += {count * batch_->updates_per_step() * unfinished.size(), pace.advance(*batch_, count)};
    }
  }

  /// Notes what is due of one run of the batch, and says whether that has finished.
  bool look_at(u64 run, bool is_first, bool is_last, Notes& notes, std::vector<Result>& results) {
    const std::optional<model::Until>& until = plan_.request.until;
    const u64 now = batch_->step();
    const bool is_test = until && (is_last || now % until->every == 0);
    if (!is_test && !is_last && !notes.wants_look(now, is_first)) return false;
    const Statistics statistics = batch_->statistics(run);
    const bool is_met = is_test && until->condition.holds(now, statistics);
    const bool ends = is_last || is_met;
    notes.look(now, is_first || ends, statistics);
    if (ends)
      results.push_back(notes.finish(now, batch_->hash(run), statistics,
                                     until ? Statistics{model::Until::outcome(is_met)} : Statistics()));
    return ends;
  }

  const Sweep& sweep_;
  const SweepPlan& plan_;
  device::Backend backend_;
  u64 batch_size_;
  std::optional<u64> setting_;
  std::unique_ptr<model::Batch> batch_;
};

}  // namespace

std::unique_ptr<Runner> make_sweep_runner(const Sweep& sweep, device::Backend backend) {
  return std::make_unique<SweepRunner>(sweep, std::move(backend));
}

}  // namespace biota::host::sweep
