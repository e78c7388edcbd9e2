// Jobs that any thread may post, for the one thread that owns a `Subject`.
#pragma once

#include <condition_variable>
#include <functional>
#include <future>
#include <utility>
#include <vector>

namespace biota::host::live {

template <class Subject>
class JobQueue {
 public:
  /// The future has what `job(subject)` gives or throws.
  template <class Job>
  auto post(Job job) {
    using Result = std::invoke_result_t<Job&, Subject&>;
    const auto task = std::make_shared<std::packaged_task<Result(Subject&)>>(std::move(job));
    std::future<Result> result = task->get_future();
    const std::lock_guard lock(mutex_);
    jobs_.emplace_back([task](Subject& subject) { (*task)(subject); });
    posted_.notify_one();
    return result;
  }

  /// All that are waiting, oldest first, as soon as there are any or that time has passed.
  std::vector<std::function<void(Subject&)>> take(double seconds) {
    std::unique_lock lock(mutex_);
    posted_.wait_for(lock, std::chrono::duration<double>(seconds), [this] { return !jobs_.empty(); });
    return std::exchange(jobs_, {});
  }

 private:
  std::mutex mutex_;
  std::condition_variable posted_;
  std::vector<std::function<void(Subject&)>> jobs_;
};

}  // namespace biota::host::live
