// One model that runs at a set rate while people watch and steer it. It belongs to one thread: see worker.hpp.
#pragma once

#include <atomic>
#include <deque>

#include "host/live/doubling.hpp"
#include "host/live/link.hpp"
#include "host/live/recipe.hpp"
#include "host/live/series.hpp"
#include "host/live/timeline.hpp"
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
  /// The memory for going back in time. With none, no history is kept.
  u64 history_bytes = 0;
};

class Session {
 public:
  /// `publish` is called with each new status.
  Session(device::Backend backend, SessionOptions options, std::function<void(const Status&)> publish);

  /// If it throws, the old model is as it was. With a checkpoint it goes on from there, and a reset uses the recipe.
  void open(const Recipe& recipe, const std::optional<std::filesystem::path>& checkpoint = std::nullopt);

  /// Gives the answer to a question or an edit, and otherwise null.
  Json call(const Command& command);

  Drawn draw(const kernels::Viewport& viewport, const Json& look, model::Surface surface);

  /// Takes the steps that are due, for at most some hundredths of a second if steps are that short. Gives the seconds
  /// until there is more to do.
  double work();

  /// Ends a way back that is under way. A change waits for that, since it is meant for the state that was asked for.
  void reach_goal() { approach_goal(std::numeric_limits<double>::infinity()); }

  const Status& status() const { return status_; }
  /// Where the model is now, or null. Any thread may ask, and the device lives as long as the session.
  device::Device* device() const { return device_; }
  double stepping_seconds() const { return stepping_seconds_; }
  double setup_seconds() const { return setup_seconds_; }
  const Timeline& timeline() const { return timeline_; }
  /// Throws a Refusal if there is none.
  model::Simulation& simulation();

 private:
  /// How long it steps before it looks for commands.
  static constexpr double slice_seconds = 0.025;

  // Opening and changing the program: session_opening.cpp.
  /// Starts a run of `first`, or of the setup's recipe. It keeps the error of a failure for watchers.
  void start(const std::string& doing, const std::string& name, Setup setup, const Recipe* first = nullptr);
  std::unique_ptr<model::Simulation> open_model(const Recipe& recipe, const std::shared_ptr<Setup>& setup);
  /// Goes on from the present state under the setup, with what the request adds to it.
  void go_on_with(Change change, model::Request request);
  /// Shows what it is about to do, until the next status.
  void announce(const std::string& doing);
  /// It has the session's sinks, and the options that outlast a checkpoint.
  model::Request resuming_request(const Recipe& recipe);
  model::Request with_sinks(model::Request request);
  Setup setup_with(const command::Changes& changes);
  void reload_if_changed();
  void take_usual_pace();
  /// After the simulation or its setup has been replaced.
  void adopt(const std::shared_ptr<const Setup>& setup);

  // Editing its sources: session_sources.cpp.
  Setup setup_with(const Source& draft) const;
  /// Throws a SourceError, and otherwise gives the warnings.
  static Report check(const Setup& setup);
  void save_source(const command::Revise& revision, Setup& setup);
  /// Gives why the model could not go on as it was, if it had to start again.
  std::string apply(Setup setup, const Source& draft, bool restarts);

  // Going back: session_history.cpp.
  void begin_run(const std::string& name);
  /// `aim` gives the timeline a goal.
  void travel(const std::function<void(u64 lead, const Timeline::Restorer&)>& aim);
  /// Works towards the goal for about that long.
  void approach_goal(double seconds);
  void repeat_changes_due();
  void keep_snapshot_if_due();

  // One for each kind of Command.
  Json carry_out(const command::Ask& ask);
  Json carry_out(const command::Edit& edit);
  Json carry_out(command::History /*history*/) { return timeline_.series().to_json(); }
  Json carry_out(command::Log /*log*/) { return log_; }
  Json carry_out(command::Hash /*hash*/);
  void carry_out(const command::Run& run);
  void carry_out(command::Step step);
  void carry_out(command::Stop /*stop*/);
  void carry_out(command::Dismiss /*dismiss*/);
  void carry_out(const command::Reset& reset);
  void carry_out(const command::Set& set);
  void carry_out(const command::Rewind& rewind);
  void carry_out(command::Undo undo);
  void carry_out(command::Redo redo) { carry_out(command::Undo{-redo.count}); }
  Json carry_out(command::ListChanges /*list*/) { return timeline_.to_json(); }
  Json carry_out(command::Sources /*sources*/);
  Json carry_out(const command::Revise& revision);
  Json carry_out(command::Options /*options*/);
  void carry_out(const command::Reopen& reopen);
  void carry_out(const command::Open& wanted);
  void carry_out(const command::Save& save);

  void set_running(bool running);
  /// After a step, or a change that was made again, has thrown.
  void halt(const std::exception& error);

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
  /// Of the model, or while there is none, of the last that failed to open.
  std::shared_ptr<const Setup> setup_ = std::make_shared<Setup>();
  /// Of the last attempt to start a model, if that failed.
  std::shared_ptr<const Setup> failed_;
  FileWatch watch_;
  std::unique_ptr<model::Simulation> simulation_;
  Status status_;
  Timeline timeline_;
  /// What is printed meanwhile has been printed before.
  bool is_repeating_ = false;
  bool is_stepping_ = false;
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
  double sampling_seconds_ = 0;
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
