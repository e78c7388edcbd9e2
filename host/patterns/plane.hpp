// A pattern as a Simulation. It moves the cells between algorithms, and nothing that it shows depends on which has
// them.
#pragma once

#include "host/automata/automaton.hpp"
#include "host/patterns/engines.hpp"
#include "host/patterns/frame.hpp"
#include "host/run/pace.hpp"

namespace biota::host::patterns {

class Plane final : public automata::Automaton {
 public:
  /// The engines have their cells.
  Plane(std::unique_ptr<Engines> engines, automata::Origin origin, const BigInt& step);
  ~Plane() override;

  std::string description() const override;
  std::string_view backend() override;
  tuning::Decision decision() const override;
  u64 stride() const override;

  bool paces_itself() const override;
  BigInt full_step() const override { return steps_wound_back_ + step(); }
  bool can_leap() const override;
  BigInt leap(const BigInt& steps, double seconds) override;

  u64 hash() override;
  model::Canvas canvas() const override;
  model::Canvas live_canvas() const override;
  io::Image render(const kernels::Viewport& viewport) override;
  model::Exporter exporter(std::string_view option, const std::filesystem::path& path) override;
  u32 checkpoint_version() const override;
  void save(io::CheckpointWriter& checkpoint) override;
  std::string unsaved_state() const override;
  void restore_unsaved_state(const std::string& state) override;

  std::optional<model::Snapshot> snapshot(const model::Allocator& allocate) override;
  u32 colour_beyond() const override;
  Box limits() const override { return universe().limits(); }
  bool is_y_downward() const override { return true; }
  std::pair<std::unique_ptr<automata::Rows>, automata::Corner> listing() override;

 private:
  const Universe& universe() const { return engines_->universe(); }

  std::optional<automata::CellEngine> prepare_for(std::vector<automata::Stroke>& strokes) override;
  std::vector<model::Statistic> own_statistics() override;
  u64 advance_freely(u64 steps, double seconds) override;
  void run_lap(u64 most, double seconds);

  /// The states that --until-stable remembers are in the terms of one algorithm.
  bool is_racing() const { return engines_->has_choice() && !looks_on_the_way(); }
  /// Throws an Error if there is no room, and is then as it was.
  void change_to(Algorithm algorithm);
  bool try_change_to(Algorithm algorithm);
  void set_full_step(const BigInt& step);

  std::unique_ptr<Engines> engines_;
  Race race_;
  run::Pace dense_pace_{1, 1};
  /// Whether a run has had all the steps that it asked for, so that the next may not be the last either.
  bool is_stepped_often_ = false;
  BigInt steps_wound_back_;
  /// The bounds of the live cells when they were last looked for.
  mutable Frame seen_;
  /// All that watchers have been shown, so that their view holds still.
  mutable Frame shown_;
};

}  // namespace biota::host::patterns
