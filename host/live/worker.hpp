// A session on a thread of its own.
#pragma once

#include <condition_variable>
#include <thread>

#include "host/live/job_queue.hpp"
#include "host/live/link.hpp"
#include "host/live/session.hpp"

namespace biota::host::live {

class Worker final : public Link {
 public:
  Worker(device::Backend backend, const SessionOptions& options);
  /// Finishes the jobs that were posted, and the step in hand.
  ~Worker() override;

  /// Runs `job(session)` between steps, after all that were posted before.
  template <class Job>
  auto post(Job job) {
    return jobs_.post(std::move(job));
  }

  /// The status, once it is another or that time has passed.
  std::shared_ptr<const Status> await_change(const std::shared_ptr<const Status>& seen, double seconds);

  std::shared_ptr<const Status> status() const override;
  std::future<Json> call(Command command) override;
  std::future<Drawn> draw(const kernels::Viewport& viewport, Json look, model::Surface surface) override;
  device::Device* device() const override { return session_.device(); }

 private:
  void run();

  JobQueue<Session> jobs_;
  mutable std::mutex mutex_;
  std::condition_variable published_;
  std::shared_ptr<const Status> status_;
  bool stopping_ = false;
  Session session_;
  std::thread thread_;
};

}  // namespace biota::host::live
