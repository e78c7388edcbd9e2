#include "host/sweep/sweep.hpp"

#include <fstream>
#include <numeric>

#include "host/run/pace.hpp"
#include "host/run/runner.hpp"
#include "host/system/memory.hpp"
#include "host/system/stopwatch.hpp"

namespace biota::host::sweep {
namespace {

void add_file(const std::filesystem::path& path, io::Hasher& hasher) {
  if (is_standard_input(path)) return hasher.add(read_bytes(path, largest_standard_input));
  if (std::error_code ignored; std::filesystem::is_fifo(path, ignored))
    throw UsageError("{} is a pipe, and a sweep reads it for each run. Give a file, or - for standard input",
                     path.string());
  std::ifstream file(path, std::ios::binary);
  for (std::string block(1 << 16, '\0'); file.read(block.data(), std::ssize(block)).gcount() > 0;)
    hasher.add(std::string_view(block).substr(0, file.gcount()));
}

void add_line(u64 step, const std::vector<model::Statistic>& statistics, Result& result) {
  result.series += std::to_string(step);
  for (const model::Statistic& statistic : statistics) result.series += ',' + statistic.text();
  result.series += '\n';
}

void add_values(u64 step, u64 hash, const std::vector<model::Statistic>& statistics, Result& result) {
  result.values = {{"step", std::to_string(step)}, {"hash", model::hash_text(hash)}};
  for (const model::Statistic& statistic : statistics) result.values.emplace_back(statistic.name, statistic.text());
}

/// The same rows as `--stats` has.
class SeriesRecorder final : public run::PeriodicRecorder {
 public:
  SeriesRecorder(u64 period, Result& result) : PeriodicRecorder(period), result_(result) {}

 private:
  void look(model::Simulation& simulation) override {
    if (simulation.has_statistics()) add_line(simulation.step(), simulation.statistics(), result_);
  }

  Result& result_;
};

class SweepRunner final : public Runner {
 public:
  SweepRunner(const Sweep& sweep, device::Backend backend)
      : sweep_(sweep), plan_(sweep.plan()), backend_(std::move(backend)), batch_(sweep.batch_for(0, backend_)) {}

  u64 batch_size() const override { return batch_ ? batch_->capacity() : 1; }

  std::vector<Result> run(std::span<const u64> indices, const std::atomic<bool>& stop, Effort& effort) override {
    if (const u64 setting = indices[0] / plan_.seeds; std::exchange(setting_, setting) != setting)
      batch_ = sweep_.batch_for(setting, backend_);
    if (start_batch(indices)) return run_batch(indices, stop, effort);
    std::vector<Result> results;
    for (const u64 index : indices) {
      Result result{index};
      try {
        if (!run_one(result, stop, effort)) break;
      } catch (const system::OutOfMemory&) {
        throw;
      } catch (const Error& error) {
        result = {.index = index, .error = brief(error)};
      }
      results.push_back(std::move(result));
    }
    return results;
  }

 private:
  bool run_one(Result& result, const std::atomic<bool>& stop, Effort& effort) {
    const std::unique_ptr<model::Simulation> simulation = sweep_.open(result.index, backend_);
    std::vector<std::unique_ptr<run::Recorder>> recorders;
    if (plan_.every > 0) recorders.push_back(std::make_unique<SeriesRecorder>(plan_.every, result));
    const run::Outcome outcome = run::run_steps(*simulation, plan_.steps.value_or(run::usual_steps(*simulation)),
                                                std::move(recorders), [&] { return !stop; });
    if (!outcome.errors.empty()) throw Error("{}", outcome.errors[0]);
    effort +=
        {simulation->updates(), outcome.seconds, !outcome.interrupted && simulation->backend() == "cuda" ? 1U : 0U};
    if (outcome.interrupted) return false;
    std::vector<model::Statistic> statistics = simulation->statistics();
    for (model::Statistic& more : simulation->outcome()) statistics.push_back(std::move(more));
    add_values(simulation->step(), simulation->hash(), statistics, result);
    return true;
  }

  bool start_batch(std::span<const u64> indices) {
    if (!batch_ || indices.size() > batch_->capacity()) return false;
    std::vector<u64> seeds;
    for (const u64 index : indices) seeds.push_back(sweep_.seed_of(index));
    try {
      if (batch_->start(seeds)) return true;
      batch_.reset();
    } catch (const Error&) {
      // One by one, only the runs at fault will fail.
    }
    return false;
  }

  std::vector<Result> run_batch(std::span<const u64> indices, const std::atomic<bool>& stop, Effort& effort) {
    std::vector<Result> results;
    for (const u64 index : indices) results.push_back({index});
    const std::optional<model::Until>& until = plan_.request.until;
    const u64 first = batch_->step();
    const u64 end = first + plan_.steps.value_or(until ? model::Until::patience : run::default_steps);
    std::vector<std::size_t> unfinished(results.size());
    std::iota(unfinished.begin(), unfinished.end(), 0);
    run::Pace pace(1, 0.1);
    while (!stop) {
      const u64 now = batch_->step();
      std::erase_if(unfinished, [&](std::size_t run) { return look_at(run, now == first, now == end, results[run]); });
      if (unfinished.empty()) {
        effort.runs_on_gpu += backend_.name() == "cuda" ? results.size() : 0;
        return results;
      }
      const u64 due = std::min(run::next_multiple(now, plan_.every), run::next_multiple(now, until ? until->every : 0));
      const u64 count = std::min({due, end, now + pace.batch()}) - now;
      effort += {count * batch_->updates_per_step() * unfinished.size(), pace.advance(*batch_, count)};
    }
    return {};
  }

  /// Notes what is due of one run of the batch, and says whether that has finished.
  bool look_at(u64 run, bool is_first, bool is_last, Result& result) {
    const std::optional<model::Until>& until = plan_.request.until;
    const u64 now = batch_->step();
    const bool is_test = until && (is_last || now % until->every == 0);
    const bool is_row = plan_.every > 0 && (is_first || now % plan_.every == 0);
    if (!is_test && !is_row && !is_last) return false;
    std::vector<model::Statistic> statistics = batch_->statistics(run);
    const bool is_met = is_test && until->condition.holds(now, statistics);
    const bool ends = is_last || is_met;
    if (is_row || (ends && plan_.every > 0)) add_line(now, statistics, result);
    if (until) statistics.push_back(model::Until::outcome(is_met));
    if (ends) add_values(now, batch_->hash(run), statistics, result);
    return ends;
  }

  const Sweep& sweep_;
  const SweepPlan& plan_;
  device::Backend backend_;
  u64 setting_ = 0;
  std::unique_ptr<model::Batch> batch_;
};

}  // namespace

Sweep::Sweep(SweepPlan plan) : plan_(std::move(plan)), combinations_(plan_.parameters) {
  if (!plan_.listed_seeds.empty()) plan_.seeds = plan_.listed_seeds.size();
  if (plan_.seeds > most_runs / combinations_.size()) throw UsageError("the sweep has more than {} runs", most_runs);
  model::Request first = request_for(0);
  // A swept `rule` or `soup` stands in for a file, as the option does.
  first.options.insert(first.settings.begin(), first.settings.end());
  const languages::ModelFile file = plan_.text           ? languages::ModelFile(*plan_.text, plan_.language)
                                    : plan_.file.empty() ? languages::ModelFile(first)
                                                         : languages::ModelFile(plan_.file, plan_.language);
  language_ = &file.language();
  if (!file.is_checkpoint()) source_ = file.source();

  io::Hasher hasher;
  const auto add = [&](std::string_view text) {
    hasher.add(text.size());
    hasher.add(text);
  };
  source_ ? add(source_->text()) : add_file(plan_.file, hasher);
  add(fmt::format("{} {} {} {} {}", language_->name(), seed_of(0), plan_.seeds, plan_.steps.value_or(run::never),
                  plan_.every));
  if (const auto& until = plan_.request.until) add(fmt::format("{} until {}", until->every, until->condition.text()));
  for (const u64 seed : plan_.listed_seeds) add(std::to_string(seed));
  for (const auto& [name, value] : plan_.request.options) add(name + '=' + value);
  for (const Parameter& parameter : plan_.parameters) {
    add(parameter.name);
    std::for_each(parameter.values.begin(), parameter.values.end(), add);
  }

  std::exception_ptr first_error;
  for (u64 setting = 0; setting < combinations_.size(); ++setting) {
    model::Request request = request_for(setting * plan_.seeds);
    request.warn = first_error ? WarningSink() : plan_.request.warn;
    request.on_reading = [&](const std::filesystem::path& path) { add_file(path, hasher); };
    try {
      if (source_) {
        language_->check(*source_, request);
      } else {
        // Its own seed is the first, unless another is asked for.
        request.seed = plan_.request.seed;
        plan_.request.seed = languages::ModelFile(plan_.file).open(request, {})->seed();
      }
      identity_ = hasher.long_digest();
      return;
    } catch (const Error&) {
      if (!first_error) first_error = std::current_exception();
    }
  }
  std::rethrow_exception(first_error);
}

model::Request Sweep::request_for(u64 index) const {
  return {combinations_.settings(index / plan_.seeds), seed_of(index), plan_.request.options};
}

std::unique_ptr<model::Simulation> Sweep::open(u64 index, const device::Backend& backend) const {
  std::unique_ptr<model::Simulation> simulation = open_plain(index, backend);
  if (plan_.request.until) simulation->stop_when(*plan_.request.until);
  return simulation;
}

std::unique_ptr<model::Simulation> Sweep::open_plain(u64 index, const device::Backend& backend) const {
  // What is said in opening a model was said when the sweep was checked. Of what comes later, the first will do.
  const auto is_running = std::make_shared<bool>(false);
  model::Request request = request_for(index);
  request.warn = [is_running, warn = plan_.request.warn, has_warned = has_warned_,
                  setting = request.settings](const biota::Report& report) {
    if (!*is_running || has_warned->exchange(true)) return;
    std::string where;
    for (const auto& [name, value] : setting) where += fmt::format(" and {}={}", name, value);
    if (warn) warn({fmt::format("{}{}. Other runs may do so too\n", trim(report.text), where)});
  };
  std::unique_ptr<model::Simulation> simulation =
      source_ ? language_->start(*source_, request, backend) : languages::ModelFile(plan_.file).open(request, backend);
  *is_running = true;
  return simulation;
}

void Sweep::check_on(const device::Backend& backend) const {
  const std::shared_ptr<model::Simulation> sample = plan_.request.until ? open_sample(backend) : nullptr;
  if (sample) sample->stop_when(*plan_.request.until);
}

std::shared_ptr<model::Simulation> Sweep::open_sample(const device::Backend& backend) const {
  try {
    return open_plain(size() - 1, backend);
  } catch (const Error&) {
    return nullptr;
  }
}

std::unique_ptr<model::Batch> Sweep::batch_for(u64 setting, const device::Backend& backend) const {
  constexpr u64 least_seeds = 16;
  try {
    return source_ && backend.device && plan_.seeds >= least_seeds
               ? language_->batch(*source_, request_for(setting * plan_.seeds), backend)
               : nullptr;
  } catch (const Error&) {
    return nullptr;
  }
}

std::unique_ptr<Runner> Sweep::runner(const device::Backend& backend) const {
  return std::make_unique<SweepRunner>(*this, backend);
}

}  // namespace biota::host::sweep
