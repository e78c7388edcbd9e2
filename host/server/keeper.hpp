// Keeps a served model's checkpoint up to date. It is for one thread, which is not the worker's.
#pragma once

#include "host/server/stage.hpp"

namespace biota::host::server {

class Keeper {
 public:
  /// A model that has changed is saved after `seconds`, or after `steps` if that is not 0.
  Keeper(Stage& stage, std::filesystem::path path, double seconds, u64 steps)
      : stage_(stage), path_(std::move(path)), seconds_(seconds), steps_(steps) {}
  Keeper(const Keeper&) = delete;
  Keeper& operator=(const Keeper&) = delete;
  ~Keeper();

  /// It never waits, so that the caller can see a signal at once. Throws the Error of an earlier save that failed.
  void start_save_if_due();
  /// Unless the checkpoint is up to date.
  void save_now() { start_save().get(); }

 private:
  std::future<void> start_save();

  Stage& stage_;
  std::filesystem::path path_;
  double seconds_;
  u64 steps_;
  std::future<void> saving_;
  /// When the last save was started.
  system::Stopwatch since_;
  u64 step_ = 0;
  /// Of the state that the checkpoint holds.
  std::atomic<u64> version_ = 0;
};

}  // namespace biota::host::server
