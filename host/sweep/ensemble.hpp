// The runs of a sweep, all open at once, for a caller that steps them and looks at them as it likes.
#pragma once

#include "host/run/pace.hpp"
#include "host/sweep/backend_chooser.hpp"
#include "host/sweep/sweep.hpp"

namespace biota::host::sweep {

/// The runs are shared out among workers as a sweep's are, and go in batches where they can.
class Ensemble {
 public:
  /// Throws an Error if any run is faulty, and before opening them if they would not fit in memory.
  Ensemble(SweepPlan plan, Machines machines);
  Ensemble(const Ensemble&) = delete;
  Ensemble& operator=(const Ensemble&) = delete;
  ~Ensemble();

  const Sweep& sweep() const { return sweep_; }

  /// `carry_on` is asked a few times a second. If it gives false, every run stops after the same number of steps.
  void advance(u64 steps, const std::function<bool()>& carry_on);

  /// Is given a run's number, the batch that holds it, and its place there. Several threads call it at once.
  using Visitor = std::function<void(u64 run, model::Batch& batch, u64 place)>;
  void visit(const Visitor& visitor);

 private:
  struct Part {
    u64 first = 0;
    u64 count = 0;
    std::unique_ptr<model::Batch> batch;
  };
  struct Worker {
    device::Backend backend;
    std::vector<Part> parts;
  };

  void close();
  void require_room() const;
  void open(Worker& worker, u64 first, u64 end) const;
  /// Each in a thread of its own. It throws what the first of them did.
  void on_every_worker(const std::function<void(Worker&)>& job);

  Sweep sweep_;
  Machines machines_;
  BackendChooser chooser_;
  std::vector<Worker> workers_;
  run::Pace pace_{1, 0.5};
};

}  // namespace biota::host::sweep
