#include "host/sweep/scheduler.hpp"

#include <algorithm>
#include <cstring>
#include <future>

#include "host/system/memory.hpp"

namespace biota::host::sweep {
namespace {

using namespace std::chrono_literals;

/// What a worker hands in, and how many runs it would like next.
struct Report {
  struct Head {
    u64 batch_size = 0;
    Effort effort;
    /// It is the last from its rank.
    bool is_last = false;
  } head;
  std::vector<Result> results;
};

/// It takes a report, and gives the runs to do next, or none when there are no more. Any thread may call it.
using Exchange = std::function<std::vector<u64>(const Report&)>;

/// One machine's workers.
class WorkerPool {
 public:
  WorkerPool(const Campaign& campaign, const Machines& machines, u64 runs, Exchange exchange)
      : campaign_(campaign), machines_(machines), exchange_(std::move(exchange)) {
    coordinator_ = std::async(std::launch::async, [this, runs] { work(runs); });
  }
  WorkerPool(const WorkerPool&) = delete;
  WorkerPool& operator=(const WorkerPool&) = delete;
  ~WorkerPool() { stop(); }

  void stop() { stopping_ = true; }

  /// Throws what a worker did.
  bool finishes_within(std::chrono::milliseconds time) {
    if (coordinator_.valid() && coordinator_.wait_for(time) == std::future_status::ready) coordinator_.get();
    return !coordinator_.valid();
  }

 private:
  using Worker = std::future<std::vector<u64>>;

  void start(Backends backends, std::vector<Worker>& workers) {
    const int number = ++latest_choice_;
    for (device::Backend& backend : backends)
      workers.push_back(std::async(std::launch::async, [this, number, own = std::move(backend)]() mutable {
        return run_worker(std::exchange(own, {}), number);
      }));
  }

  void work(u64 runs) {
    BackendChooser chooser(campaign_, machines_, runs);
    const device::Backend& whole = chooser.whole();
    std::vector<Worker> workers;
    start(chooser.first_backends(), workers);
    while (workers[0].wait_for(20ms) != std::future_status::ready) {
      if (Backends faster = chooser.faster_backends(runs_done_, updates_done_, stopping_); !faster.empty())
        start(std::move(faster), workers);
    }
    std::vector<u64> lacked_memory;
    for (auto& worker : workers) {
      for (const u64 index : worker.get()) lacked_memory.push_back(index);
    }
    for (const u64 index : lacked_memory) {
      Report report;
      try {
        report.results = campaign_.runner(whole)->run({&index, 1}, stopping_, report.head.effort);
      } catch (const system::OutOfMemory& error) {
        report.results.push_back({.index = index, .error = brief(error)});
      }
      exchange_(report);
    }
  }

  /// Gives the runs that lacked memory, which may have it once they are alone.
  std::vector<u64> run_worker(const device::Backend& backend, int choice) {
    std::vector<u64> lacked_memory;
    try {
      const std::unique_ptr<Runner> runner = campaign_.runner(backend);
      for (Report report;;) {
        report.head.batch_size = stopping_ || choice != latest_choice_ ? 0 : runner->batch_size();
        const std::vector<u64> indices = exchange_(std::exchange(report, {}));
        if (indices.empty()) return lacked_memory;
        try {
          report.results = runner->run(indices, stopping_, report.head.effort);
          runs_done_ += report.results.size();
          updates_done_ += report.head.effort.updates;
        } catch (const system::OutOfMemory&) {
          lacked_memory.insert(lacked_memory.end(), indices.begin(), indices.end());
        }
      }
    } catch (...) {
      stop();
      throw;
    }
  }

  const Campaign& campaign_;
  const Machines& machines_;
  Exchange exchange_;
  std::atomic<bool> stopping_ = false;
  /// Counts the choices of back ends. Workers of an earlier one finish the runs in hand, and take no more.
  std::atomic<int> latest_choice_ = 0;
  std::atomic<u64> runs_done_ = 0;
  std::atomic<u64> updates_done_ = 0;
  std::future<void> coordinator_;
};

std::string message_of(const Report& report) {
  std::string bytes(system::as_chars(std::span(&report.head, 1)));
  for (const Result& result : report.results) encode(result, bytes);
  return bytes;
}

Report report_in(std::string_view bytes) {
  Report report;
  bytes.remove_prefix(bytes.copy(reinterpret_cast<char*>(&report.head), sizeof report.head));
  while (std::optional<Result> result = decode(bytes)) report.results.push_back(std::move(*result));
  return report;
}

u64 share_of(u64 runs, const Machines& machines) {
  return machines.cluster ? (runs + machines.cluster->size() - 1) / machines.cluster->size() : runs;
}

}  // namespace

Effort lead_campaign(const Campaign& campaign, Journal& journal, const Machines& machines,
                     const std::function<bool(const Effort&)>& carry_on) {
  std::mutex mutex;
  Effort effort;
  u64 next = 0;
  const Exchange assign = [&](const Report& report) {
    const std::lock_guard lock(mutex);
    journal.add(report.results);
    effort += report.head.effort;
    std::vector<u64> indices;
    for (; next < campaign.size() && indices.size() < report.head.batch_size; ++next) {
      if (!journal.has(next)) indices.push_back(next);
    }
    return indices;
  };

  int followers = machines.cluster ? machines.cluster->size() - 1 : 0;
  WorkerPool pool(campaign, machines, share_of(campaign.size() - journal.count(), machines), assign);
  for (bool finished = false; !finished || followers > 0;) {
    finished = pool.finishes_within(machines.cluster ? 1ms : 50ms);
    if (finished && followers > 0) std::this_thread::sleep_for(1ms);
    while (const std::optional<int> rank = followers > 0 ? machines.cluster->poll() : std::nullopt) {
      const Report report = report_in(machines.cluster->receive(*rank));
      const std::vector<u64> indices = assign(report);
      machines.cluster->send(*rank, system::bytes_of(indices));
      followers -= report.head.is_last ? 1 : 0;
    }
    const std::lock_guard lock(mutex);
    if (carry_on(effort)) continue;
    next = campaign.size();
    pool.stop();
  }
  return effort;
}

void follow_campaign(const Campaign& campaign, const Machines& machines, const std::function<bool()>& carry_on) {
  std::mutex mutex;
  const Exchange ask = [&](const Report& report) {
    const std::lock_guard lock(mutex);
    machines.cluster->send(0, message_of(report));
    return system::values_in<u64>(machines.cluster->receive(0));
  };
  for (WorkerPool pool(campaign, machines, share_of(campaign.size(), machines), ask); !pool.finishes_within(50ms);) {
    if (!carry_on()) pool.stop();
  }
  ask({{.is_last = true}});
}

}  // namespace biota::host::sweep
