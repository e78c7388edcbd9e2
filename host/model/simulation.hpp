// A running model of any kind. The command line, and whatever else drives a model, is written against this alone.
#pragma once

#include <functional>
#include <limits>
#include <memory>
#include <optional>

#include "base/error.hpp"
#include "host/io/checkpoint.hpp"
#include "host/io/image.hpp"
#include "host/model/fields.hpp"
#include "host/model/snapshot.hpp"
#include "host/model/until.hpp"
#include "host/tuning/tuner.hpp"
#include "kernels/viewport.hpp"

namespace biota::host::model {

class Inspector;
class Population;

/// The rectangle that holds all there is to see, in the model's units.
struct Canvas {
  f64 width = 1;
  f64 height = 1;
  /// The scale at which it looks its best.
  int pixels_per_unit = 1;
  /// The state is one row, so a picture stacks the rows of successive steps.
  bool is_timeline = false;
  f64 left = 0;
  f64 bottom = 0;
  /// It grows as the model runs.
  bool is_unbounded = false;
};

/// A run cannot go on, but its state is whole, and can be saved.
class Stopped : public Error {
 public:
  using Error::Error;
};

/// The most that any model can be asked for at once.
constexpr u64 most_plain_steps = u64{1} << 62;

/// Writes the current state in some format.
using Exporter = std::function<void(io::OutputFile&)>;

/// The states of a line of cells, stacked as the rows of one array.
struct SpaceTime {
  /// Adds the present state.
  std::function<void()> add_row;
  Exporter write;
};

/// Only `advance` and an inspector's edits change the state, so looking at a run never changes its result.
class Simulation : public tuning::Stepping {
 public:
  Simulation();
  ~Simulation() override;

  virtual std::string_view kind() const = 0;
  /// One line on its size and how it runs.
  virtual std::string description() const = 0;
  virtual u64 seed() const = 0;
  /// Where it is running now, as `--backend` spells it.
  virtual std::string_view backend();
  /// How it has come to run as it does.
  virtual tuning::Decision decision() const { return tuner_.decision(); }

  /// The steps that its file asks for.
  virtual std::optional<u64> own_step_count() const { return std::nullopt; }
  /// A few words for the progress line.
  virtual std::string progress() const { return ""; }

  /// What the run has come to, such as a period, beside its statistics. Its names stay the same throughout.
  std::vector<Statistic> outcome() const;
  /// Lines for people to read after the summary.
  virtual std::string findings() { return ""; }

  /// From now on it stops at the first look at which the condition holds. Throws a UsageError if that names no
  /// statistic of this model's.
  void stop_when(const Until& until);
  const std::optional<Until>& until() const { return until_; }
  bool has_met_condition() const { return has_met_condition_; }
  /// Tests the condition now, as at the end of a run, or after an edit of a model that has met it.
  void test_condition();
  /// For a model that has been put back as it was.
  void restore_condition(const Until& until, bool is_met);
  /// Whether it has reached its own goal or met the condition, and so takes no more steps.
  bool has_finished() const { return has_met_condition_ || has_reached_goal(); }

  /// Returns when the device has finished.
  void advance(u64 steps) { advance_for(steps, std::numeric_limits<double>::infinity()); }
  /// Whether it does best when it is asked for many steps at once, and itself sees to coming back in time.
  virtual bool paces_itself() const { return false; }
  /// As `advance`, but one that paces itself comes back after about that many seconds. It gives the steps that are no
  /// longer due, which may be none.
  u64 advance_for(u64 steps, double seconds);

  /// The step in full. `step()` is the same below 2^63. Past that it is only a counter, which is wound back as it
  /// fills.
  virtual BigInt full_step() const { return step(); }
  /// The same, but no more than 2^63.
  u64 capped_step() const;
  /// Whether it can take more than `most_plain_steps`, which HashLife alone can.
  virtual bool can_leap() const { return false; }
  /// As `advance_for`, for more steps than that. Throws a UsageError unless it can.
  virtual BigInt leap(const BigInt& steps, double seconds);
  tuning::Tuner& tuner() { return tuner_; }

  virtual std::vector<Statistic> statistics() = 0;
  /// Those, and then its outcome.
  std::vector<Statistic> statistics_and_outcome();
  /// False before there is anything to measure. The statistics are then NaN, and tables have no row for the step.
  virtual bool has_statistics() const { return true; }
  /// On how the work was done, and so not the same on every back end.
  virtual std::vector<Statistic> counters() const { return {}; }
  /// Equal on every back end.
  virtual u64 hash() = 0;

  virtual Canvas canvas() const = 0;
  /// How many frames of a video the last step fills.
  virtual u64 moments() const { return 1; }
  /// Chooses the one that `render` draws, or the usual picture.
  virtual void show_moment(std::optional<u64> /*moment*/) {}
  virtual io::Image render(const kernels::Viewport& viewport) = 0;

  /// For `--dump`, or for an output option of the language's own. Throws an Error if `path` names a format that
  /// cannot hold this model. The exporter is good while the simulation lives.
  virtual Exporter exporter(std::string_view option, const std::filesystem::path& path) = 0;
  /// For at most that many rows. Throws an Error unless the model is a line of cells, and as `exporter` does.
  virtual SpaceTime space_time(const std::filesystem::path& path, u64 rows);

  /// Writes all that its language's `resume` needs.
  virtual void save(io::CheckpointWriter& checkpoint) = 0;
  virtual u32 checkpoint_version() const { return 1; }

  /// What a copy needs beyond a checkpoint to have the same future, such as the states that it has already been in.
  /// Only a model that has just been resumed from that checkpoint, with the same lasting options, can take it back.
  virtual std::string unsaved_state() const { return ""; }
  virtual void restore_unsaved_state(const std::string& /*state*/) {}
  /// Nothing if a checkpoint in memory would serve as well.
  virtual std::optional<Snapshot> snapshot(const Allocator& /*allocate*/) { return std::nullopt; }

  /// Null unless its state is a grid of fields. It is good while the simulation lives.
  virtual std::unique_ptr<Fields> fields() { return nullptr; }
  /// Likewise null unless it has individuals.
  virtual std::unique_ptr<Population> population();

  /// From the first call on, the simulation keeps what the inspector shows of its past.
  Inspector& inspector();

 protected:
  bool is_watched() const { return inspector_ != nullptr; }
  /// As `advance_for`, with no condition to test. By default the tuner takes them all.
  virtual u64 advance_freely(u64 steps, double seconds);

 private:
  virtual std::vector<Statistic> own_outcome() const { return {}; }
  /// By default one that shows what `render` does. It outlives the derived class, so it holds no device memory.
  virtual std::unique_ptr<Inspector> new_inspector();

  std::unique_ptr<Inspector> inspector_;
  tuning::Tuner tuner_{*this};
  std::optional<Until> until_;
  bool has_met_condition_ = false;
};

/// As users see a state's hash.
std::string hash_text(u64 hash);

/// `memory` is as for an OutputFile.
void save_checkpoint(Simulation& simulation, const std::filesystem::path& path, std::string* memory = nullptr);

}  // namespace biota::host::model
