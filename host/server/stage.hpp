// The one model that a server shares, and what each caller may do to it. Any thread may call.
#pragma once

#include <atomic>

#include "host/server/service.hpp"

namespace biota::host::server {

class Stage {
 public:
  Stage(live::Worker& worker, Service& service, const Limits& limits)
      : worker_(worker), service_(service), limits_(limits) {}

  /// As Session::call. Throws an HttpError unless the caller has the command's level.
  Json call(const Caller& caller, const live::Command& command);
  /// Returns once they are taken. It is refused while the model runs.
  void take_steps(const Caller& caller, const live::Command& step);
  live::Drawn draw(const kernels::Viewport& viewport, const Json& look, model::Surface surface);
  /// Runs a job on the worker's thread, and waits for it.
  void on_worker(const std::function<void(live::Session&)>& job);
  /// On the worker's thread: writes a checkpoint, and whatever the service keeps beside it.
  void save(live::Session& session, const std::filesystem::path& path) const;

  Json status() const;
  /// Returns once the status has another serial, or after a second.
  void await_status_after(u64 serial);
  live::Worker& worker() { return worker_; }
  /// Ends all waiting. From now on, whatever would need the worker fails with 503.
  void close() { closing_ = true; }

 private:
  void require_open() const;
  /// On the worker's thread: refuses what would pass a limit or look at the server's files.
  void check(live::Session& session, const live::Command& command) const;

  live::Worker& worker_;
  Service& service_;
  Limits limits_;
  std::atomic<bool> closing_ = false;
};

}  // namespace biota::host::server
