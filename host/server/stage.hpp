// The one model that a server shares, and what each caller may do to it. Any thread may call.
#pragma once

#include <atomic>

#include "host/server/mirror.hpp"

namespace biota::host::server {

class Stage {
 public:
  /// `owners` are those of the model that the worker has open.
  Stage(live::Worker& worker, const Limits& limits, std::shared_ptr<Owners> owners);

  /// On the worker's thread: writes a checkpoint, and beside it the critters' owners.
  void save(live::Session& session, const std::filesystem::path& path) const;

  /// As Session::call, for the commands that touch no file.
  Json call(const Caller& caller, const std::string& name, Json arguments);
  /// Returns once they are taken. It is refused while the model runs.
  void take_steps(const Caller& caller, const Json& arguments);
  /// From a world file's text, under the constants of the present world.
  void replace_world(const std::string& description);

  live::Drawn draw(const kernels::Viewport& viewport, const Json& look, model::Surface surface);

  /// Returns once the status has another serial, or after a second.
  void await_status_after(u64 serial);
  std::shared_ptr<const Snapshot> snapshot() { return mirror_.latest(); }
  live::Worker& worker() { return worker_; }
  /// Ends all waiting. From now on, whatever would need the worker fails with 503.
  void close() { closing_ = true; }

 private:
  /// Runs `job(session)` on the worker's thread, and waits for it.
  template <class Job>
  auto on_worker(const Job& job);
  void require_open() const;

  // These run on the worker's thread.
  Json ask(live::Session& session, const Caller& caller, const Json& arguments) const;
  Json edit(live::Session& session, const Caller& caller, const Json& arguments);
  Json steer(live::Session& session, const std::string& name, const Json& arguments);
  void check_placing(const Arguments& arguments) const;

  live::Worker& worker_;
  Limits limits_;
  std::shared_ptr<Owners> owners_;
  std::atomic<bool> closing_ = false;
  Mirror mirror_;
};

}  // namespace biota::host::server
