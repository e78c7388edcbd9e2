#include "host/live/worker.hpp"

namespace biota::host::live {

Worker::Worker(device::Backend backend, const SessionOptions& options)
    : session_(std::move(backend), options, [this](const Status& status) {
        auto copy = std::make_shared<Status>(status);
        const std::lock_guard lock(mutex_);
        copy->serial = status_->serial + 1;
        status_ = std::move(copy);
        published_.notify_all();
      }) {
  status_ = std::make_shared<const Status>(session_.status());
  thread_ = std::thread([this] { run(); });
}

Worker::~Worker() {
  post([this](Session& /*session*/) { stopping_ = true; });
  thread_.join();
}

std::shared_ptr<const Status> Worker::status() const {
  const std::lock_guard lock(mutex_);
  return status_;
}

std::shared_ptr<const Status> Worker::await_change(const std::shared_ptr<const Status>& seen, double seconds) {
  std::unique_lock lock(mutex_);
  published_.wait_for(lock, std::chrono::duration<double>(seconds), [&] { return status_ != seen; });
  return status_;
}

std::future<Json> Worker::call(Command command) {
  return post([command = std::move(command)](Session& session) { return session.call(command); });
}

std::future<Drawn> Worker::draw(const kernels::Viewport& viewport, Json look, model::Surface surface) {
  return post(
      [viewport, look = std::move(look), surface](Session& session) { return session.draw(viewport, look, surface); });
}

/// Jobs and steps take turns, so that neither starves the other.
void Worker::run() {
  for (double idle = 0; !stopping_; idle = stopping_ ? 0 : session_.work()) {
    for (const auto& job : jobs_.take(idle)) job(session_);
  }
}

}  // namespace biota::host::live
