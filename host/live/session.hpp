// One model that runs at a set rate while people watch and steer it. It belongs to one thread: see worker.hpp.
#pragma once

#include <atomic>
#include <deque>

#include "host/live/doubling.hpp"
#include "host/live/link.hpp"
#include "host/live/recipe.hpp"
#include "host/live/series.hpp"
#include "host/model/inspector.hpp"
#include "host/run/pace.hpp"
#include "host/system/process.hpp"
#include "host/system/stopwatch.hpp"

namespace biota::host::live {

struct SessionOptions {
  /// Whether a model runs as soon as it is opened, and how fast. By default each kind has its own rate.
  bool running = false;
  std::optional<f64> rate;
  /// The first model pauses after this many steps.
  std::optional<u64> steps;
  /// Whether saving a source opens it again.
  bool watches_files = false;
};

class Session {
 public:
  /// `publish` is called with each new status.
  Session(device::Backend backend, SessionOptions options, std::function<void(const Status&)> publish);

  /// If it throws, the old model is as it was. With a checkpoint it goes on from there, and a reset uses the recipe.
  void open(Recipe recipe, const std::optional<std::filesystem::path>& checkpoint = std::nullopt);

  /// Gives the answer to a question or an edit, and otherwise null.
  Json call(const Command& command);

  Drawn draw(const kernels::Viewport& viewport, const Json& look, model::Surface surface);

  /// Takes the steps that are due, for at most some hundredths of a second if steps are that short. Gives the seconds
  /// until there is more to do.
  double work();

  const Status& status() const { return status_; }
  /// Where the model is now, or null. Any thread may ask, and the device lives as long as the session.
  device::Device* device() const { return device_; }
  double stepping_seconds() const { return stepping_seconds_; }
  double setup_seconds() const { return setup_seconds_; }
  /// Throws a Refusal if there is none.
  model::Simulation& simulation();

 private:
  /// Shows `doing` meanwhile, and keeps the error of a failure for watchers.
  void load(const std::string& doing, const Recipe& recipe, bool keeps_state);
  void adopt(std::unique_ptr<model::Simulation> simulation, bool keeps_state);
  Recipe recipe_with(const command::Changes& changes);

  // One for each kind of Command.
  Json carry_out(const command::Ask& ask);
  Json carry_out(const command::Edit& edit);
  Json carry_out(command::History /*history*/) { return series_.to_json(); }
  Json carry_out(command::Log /*log*/) { return log_; }
  Json carry_out(command::Hash /*hash*/);
  void carry_out(const command::Run& run);
  void carry_out(command::Step step);
  void carry_out(command::Stop /*stop*/);
  void carry_out(command::Dismiss /*dismiss*/) { status_.error.clear(); }
  void carry_out(const command::Reset& reset) { load("Starting again", recipe_with(reset.changes), false); }
  void carry_out(const command::Set& set) { load("Applying the constants", recipe_with(set.changes), true); }
  void carry_out(const command::Open& wanted);
  void carry_out(const command::Save& save);

  void set_running(bool running);

  void reload_if_changed();
  BigInt steps_due();
  u64 steps_to_next_point() const;
  void take_steps(const BigInt& steps);
  void note_change();
  void sample_statistics();
  void add_to_log(std::string_view text);

  device::Backend backend_;
  std::atomic<device::Device*> device_ = nullptr;
  SessionOptions options_;
  std::function<void(const Status&)> publish_;
  /// As it was opened, and with what has been chosen since.
  Recipe original_;
  Recipe recipe_;
  FileWatch watch_;
  std::unique_ptr<model::Simulation> simulation_;
  Status status_;
  Series series_;
  std::deque<std::string> log_;

  system::Stopwatch clock_;
  double stepping_seconds_ = 0;
  double setup_seconds_ = 0;
  run::Pace pace_{1, 1};
  u64 first_step_ = 0;
  std::optional<u64> pause_at_;
  /// The steps that the rate allows by the time `credited_at_`.
  f64 credit_ = 0;
  double credited_at_ = 0;
  std::optional<Doubling> doubling_;
  double next_sample_ = 0;
  double next_file_check_ = 0;
  u64 sampled_version_ = 0;
  /// Where the present measurement of speed began.
  struct {
    double time = 0;
    BigInt step;
    u64 updates = 0;
  } lap_;
};

}  // namespace biota::host::live
