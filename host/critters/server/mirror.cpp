#include "host/critters/server/mirror.hpp"

namespace biota::host::critters {

Mirror::Mirror(live::Worker& worker, std::function<Capture(live::Session&)> capture)
    : worker_(worker), capture_(std::move(capture)), thread_([this] { run(); }) {}

Mirror::~Mirror() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  changed_.notify_all();
  thread_.join();
}

void Mirror::note_write() {
  const std::lock_guard lock(mutex_);
  written_ = worker_.status()->version;
}

std::shared_ptr<const Snapshot> Mirror::latest() {
  const std::shared_ptr<const live::Status> status = worker_.status();
  const bool moving = status->running || status->pending > 0;
  std::unique_lock lock(mutex_);
  const u64 needed = moving ? std::max<u64>(written_, 1) : status->version;
  if (shown_ < needed || (shown_ < status->version && age_.seconds() > rest_)) {
    wanted_ = std::max({wanted_, needed, status->version});
    changed_.notify_all();
    // After a lull the snapshot is old enough to be worth a short wait.
    if (age_.seconds() > 3 * rest_)
      changed_.wait_for(lock, std::chrono::milliseconds(70), [&] { return shown_ >= status->version; });
    changed_.wait(lock, [&] { return shown_ >= needed; });
  }
  if (failure_) std::rethrow_exception(failure_);
  return snapshot_;
}

void Mirror::run() {
  std::unique_lock lock(mutex_);
  while (true) {
    changed_.wait(lock, [this] { return stopping_ || wanted_ > shown_; });
    if (stopping_) return;
    std::shared_ptr<const Snapshot> snapshot = snapshot_;
    lock.unlock();
    u64 version = 0;
    system::Stopwatch cost;
    std::exception_ptr failure;
    try {
      const auto take = [&](live::Session& session) {
        version = session.status().version;
        cost = {};
        return capture_(session);
      };
      snapshot = std::make_shared<Snapshot>(worker_.post(take).get(), snapshot.get());
    } catch (const std::exception&) {
      failure = std::current_exception();
    }
    lock.lock();
    snapshot_.swap(snapshot);
    failure_ = failure;
    shown_ = version;
    age_ = {};
    rest_ = std::max(0.05, 6 * cost.seconds());
    changed_.notify_all();
  }
}

}  // namespace biota::host::critters
