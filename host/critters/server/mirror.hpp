// Keeps a snapshot of the world fresh while people ask for it, so that readers wait for neither steps nor each other.
#pragma once

#include "host/critters/server/snapshot.hpp"
#include "host/live/worker.hpp"

namespace biota::host::critters {

class Mirror {
 public:
  /// `capture` is called on the worker's thread.
  Mirror(live::Worker& worker, std::function<Capture(live::Session&)> capture);
  Mirror(const Mirror&) = delete;
  Mirror& operator=(const Mirror&) = delete;
  ~Mirror();

  /// No later reader gets a world from before this moment.
  void note_write();
  /// Of a world that stands still, the present. Of one that runs, the recent past.
  std::shared_ptr<const Snapshot> latest();

 private:
  void run();

  live::Worker& worker_;
  std::function<Capture(live::Session&)> capture_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::shared_ptr<const Snapshot> snapshot_;
  std::exception_ptr failure_;
  system::Stopwatch age_;
  /// How long to leave a running world alone after each snapshot.
  double rest_ = 0;
  /// The session's versions.
  u64 shown_ = 0;
  u64 wanted_ = 0;
  u64 written_ = 0;
  bool stopping_ = false;
  std::thread thread_;
};

}  // namespace biota::host::critters
