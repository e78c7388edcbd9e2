// A Simulanka program as it runs. A step of the simulation is a generation.
#pragma once

#include "host/model/evolving.hpp"
#include "host/model/measures.hpp"
#include "host/simulanka/album.hpp"
#include "host/simulanka/engine.hpp"
#include "host/simulanka/lifetime.hpp"
#include "host/simulanka/revision.hpp"

namespace biota::host::simulanka {

class Evolution final : public model::Evolving {
 public:
  /// Follow it with `found` or `restore`.
  Evolution(Source text, Settings given, const model::Request& request, const device::Backend& backend);

  ~Evolution() override;

  void found();
  /// Reads what `save` writes after the source and the settings.
  void restore(io::CheckpointReader& checkpoint, std::optional<u64> new_seed);

  std::string_view kind() const override { return "simulanka"; }
  std::string description() const override;
  std::optional<u64> own_step_count() const override { return program_.generations; }

  tuning::Tunable* tunable() override { return engine_->tunable(); }

  std::vector<model::Statistic> statistics() override;
  u64 hash() override;

  model::Canvas canvas() const override { return {canvas_side, canvas_side}; }
  u64 moments() const override { return each_step_ && step() > 0 ? program_.steps + 1 : 1; }
  void show_moment(std::optional<u64> moment) override;
  /// What VISUALIZE draws of the best world, at the moment that is shown.
  std::vector<Shape> shapes();
  io::Image render(const kernels::Viewport& viewport) override { return paint(shapes(), viewport); }

  model::Exporter exporter(std::string_view option, const std::filesystem::path& path) override;
  void save(io::CheckpointWriter& checkpoint) override;
  std::unique_ptr<model::Population> population() override;

  /// The worlds keep their ranks, and the next generation inherits the changes. If it throws, nothing has changed.
  void revise(const std::vector<Revision>& revisions);

  const Program& program() const { return program_; }
  /// Of the last generation. The best has rank 0.
  World world(u32 rank) { return engine_->world(rank); }
  /// Empty until there is an inspector.
  const Album& album() const { return album_; }
  const Portrait& champion() const { return champion_; }
  std::vector<Shape> shapes_of(World world, u64 generation);
  /// Earlier steps are not kept. The reference lives that one world's generation again.
  std::vector<Shape> shapes_at(const Origin& origin, i32 moment);

 private:
  std::unique_ptr<model::Inspector> new_inspector() override;
  /// Turns a Fault into an error at its place.
  void guarded(const std::function<void()>& action) const;
  /// For worlds like that one.
  void start_engine(const std::function<World()>& sample);
  void run_generation() override;
  /// Shows what it prints.
  Tally run(u64 generation);
  const Origin& origin_of_best();
  Portrait portrait();

  Program program_;
  device::Backend backend_;
  Threading threading_;
  std::unique_ptr<EvolutionEngine> engine_;
  model::PrintSink print_;

  model::Measures measures_;
  bool each_step_;
  std::optional<u64> at_step_;

  /// The first world to reach the best fitness so far.
  Portrait champion_;
  Album album_;

  std::optional<Origin> origin_;
  std::optional<Lifetime> replay_;
  u64 replayed_generation_ = 0;
  std::optional<u64> moment_;
};

Threading requested_threading(const model::Request& request);

}  // namespace biota::host::simulanka
