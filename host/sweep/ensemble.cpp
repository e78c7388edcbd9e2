#include "host/sweep/ensemble.hpp"

#include <future>
#include <numeric>

#include "host/system/memory.hpp"

namespace biota::host::sweep {
namespace {

/// A run that goes with no others, as a batch of one.
class LoneRun final : public model::Batch {
 public:
  explicit LoneRun(std::unique_ptr<model::Simulation> simulation) : simulation_(std::move(simulation)) {}

  u64 capacity() const override { return 1; }
  u64 start(std::span<const model::Request> /*requests*/, u64 /*least*/) override { return 0; }
  u64 step() const override { return simulation_->step(); }
  u64 updates_per_step() const override { return 0; }
  void advance(u64 steps) override {
    while (steps > 0 && !simulation_->has_finished())
      steps -= simulation_->advance_for(steps, std::numeric_limits<double>::infinity());
  }

  std::vector<model::Statistic> statistics(u64 /*run*/) override { return simulation_->statistics_and_outcome(); }
  u64 hash(u64 /*run*/) override { return simulation_->hash(); }
  std::unique_ptr<model::Fields> fields(u64 /*run*/) override { return simulation_->fields(); }

 private:
  std::unique_ptr<model::Simulation> simulation_;
};

}  // namespace

Ensemble::Ensemble(SweepPlan plan, Machines machines)
    : sweep_(std::move(plan)), machines_(std::move(machines)), chooser_(sweep_, machines_, sweep_.size()) {
  reject_foreign_options(sweep_.plan().request, sweep_.language());
  require_room();
  for (device::Backend& backend : chooser_.first_backends()) workers_.push_back({std::move(backend)});
  for (std::size_t i = 0; chooser_.merger() != nullptr && i < workers_.size(); ++i) chooser_.merger()->leave();
  try {
    on_every_worker([&](Worker& worker) {
      const u64 number = &worker - workers_.data();
      open(worker, sweep_.size() * number / workers_.size(), sweep_.size() * (number + 1) / workers_.size());
    });
  } catch (...) {
    close();
    throw;
  }
}

Ensemble::~Ensemble() { close(); }

/// A device that is let go of leaves its merger, so each must be in it then.
void Ensemble::close() {
  for (; !workers_.empty(); workers_.pop_back()) {
    if (chooser_.merger() != nullptr) chooser_.merger()->enter();
  }
}

void Ensemble::require_room() const {
  // Beside its cells: a run's program, and for a lone run also its plan and its engine.
  constexpr double bytes_in_batch = 2 << 10;
  constexpr double bytes_alone = 64 << 10;
  const device::Backend& backend = chooser_.whole();
  double on_host = bytes_alone;
  double on_device = 0;
  if (const auto batch = sweep_.plan().request.until ? nullptr : sweep_.sample_batch(backend)) {
    on_host = bytes_in_batch;
    on_device = static_cast<double>(batch->updates_per_step()) / 2;
  } else if (const auto sample = sweep_.open_sample(backend); sample && sample->tunable() != nullptr) {
    on_device = sample->tunable()->job().bytes;
  }
  const auto runs = static_cast<double>(sweep_.size());
  const std::string what = fmt::format("a batch of {} runs", sweep_.size());
  const bool is_on_gpu = backend.name() == "cuda";
  if (is_on_gpu) backend.device->require_memory(runs * on_device, what);
  system::require_memory(runs * (on_host + (is_on_gpu ? 0 : on_device)), what);
}

void Ensemble::open(Worker& worker, u64 first, u64 end) const {
  std::vector<u64> indices(end - first);
  std::iota(indices.begin(), indices.end(), first);
  // A batch takes every step that it is asked for, so a run with a condition goes alone.
  bool may_batch = !sweep_.plan().request.until;
  for (std::span<const u64> rest(indices); !rest.empty(); rest = rest.subspan(worker.parts.back().count)) {
    Part part{rest[0]};
    part.count = may_batch ? sweep_.start_batch(part.batch, rest, worker.backend) : 0;
    may_batch = part.batch != nullptr;
    if (part.count == 0) part = {rest[0], 1, std::make_unique<LoneRun>(sweep_.open(rest[0], worker.backend))};
    worker.parts.push_back(std::move(part));
  }
}

void Ensemble::on_every_worker(const std::function<void(Worker&)>& job) {
  device::Merger* merger = chooser_.merger();
  for (std::size_t i = 0; merger != nullptr && i < workers_.size(); ++i) merger->enter();
  const auto work = [&](Worker& worker) {
    std::exception_ptr failure;
    try {
      job(worker);
      if (merger != nullptr) worker.backend.device->synchronise();
    } catch (...) {
      failure = std::current_exception();
    }
    if (merger != nullptr) merger->leave();
    return failure;
  };
  std::vector<std::future<std::exception_ptr>> threads;
  for (Worker& worker : workers_) threads.push_back(std::async(std::launch::async, work, std::ref(worker)));
  for (std::future<std::exception_ptr>& thread : threads) {
    if (const std::exception_ptr failure = thread.get()) std::rethrow_exception(failure);
  }
}

void Ensemble::advance(u64 steps, const std::function<bool()>& carry_on) {
  struct {
    Ensemble& ensemble;
    void advance(u64 count) const {
      ensemble.on_every_worker([&](Worker& worker) {
        for (const Part& part : worker.parts) part.batch->advance(count);
      });
    }
  } all{*this};
  while (steps > 0 && carry_on()) {
    const u64 count = std::min(steps, pace_.batch());
    pace_.advance(all, count);
    steps -= count;
  }
}

void Ensemble::visit(const Visitor& visitor) {
  on_every_worker([&](Worker& worker) {
    for (const Part& part : worker.parts) {
      for (u64 place = 0; place < part.count; ++place) visitor(part.first + place, *part.batch, place);
    }
  });
}

}  // namespace biota::host::sweep
