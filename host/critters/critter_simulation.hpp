// A critter world as a Simulation, whichever engine runs it.
#pragma once

#include <map>

#include "host/critters/checkpoint.hpp"
#include "host/model/measures.hpp"

namespace biota::host::critters {

/// How a world is shown and exported. It is not saved.
struct Presentation {
  k::Colouring colouring = k::Colouring::species;
  /// Of the genome that `--dump FILE.critter` and `--diff` write.
  u64 rank = 1;
  model::Measures measures;
};

/// What it takes to start another world of the same species.
struct RestartData {
  std::function<std::unique_ptr<TurnEngine>(World)> make_engine;
  /// The first critter of each species that had one when the world was opened, or was added since.
  std::vector<dsl::critter::CritterFile> founders;
};

std::vector<dsl::critter::CritterFile> founders_of(const World& world);

class CritterSimulation final : public model::Simulation {
 public:
  CritterSimulation(Setting setting, History history, std::unique_ptr<TurnEngine> engine, Presentation presentation,
                    RestartData restart);
  ~CritterSimulation() override;

  std::string_view kind() const override { return "critters"; }
  std::string description() const override;
  u64 seed() const override { return setting_.seed; }
  u64 step() const override { return history_.step; }
  u64 updates() const override { return turns_; }

  tuning::Tunable* tunable() override { return engine_->tunable(); }

  std::vector<model::Statistic> statistics() override;
  std::vector<model::Statistic> counters() const override { return engine_->counters(); }
  u64 hash() override;
  model::Canvas canvas() const override;
  io::Image render(const kernels::Viewport& viewport) override;
  model::Exporter exporter(std::string_view option, const std::filesystem::path& path) override;
  void save(io::CheckpointWriter& checkpoint) override { write_world(checkpoint, setting_, history_, *engine_); }
  u32 checkpoint_version() const override { return world_format_version; }
  std::unique_ptr<model::Population> population() override;
  /// The orders of the critters that are under control.
  std::string unsaved_state() const override;
  void restore_unsaved_state(const std::string& state) override;
  std::optional<model::Snapshot> snapshot(const model::Allocator& allocate) override;

  u64 next_id() const { return history_.next_id; }
  const History& history() const { return history_; }
  /// It starts to keep them, if it is not.
  Lineages& lineages();
  const Setting& setting() const { return setting_; }
  const Presentation& presentation() const { return presentation_; }
  TurnEngine& engine() { return *engine_; }
  const std::vector<dsl::critter::CritterFile>& founders() const { return restart_.founders; }

  /// The hexes must be free. Gives the first one's id, from which the others' count up.
  u64 add_critters(const dsl::critter::CritterFile& file, const std::vector<std::pair<Spot, i32>>& places);
  /// In place of the living, whose ids they must keep, in order.
  void replace_critters(std::vector<Critter> critters);
  /// Starts again from step 0 of another world.
  void replace(World world);

  /// A critter under control takes the action that it was last given, once, and otherwise waits. Its rules do not
  /// run. Control is not saved in checkpoints.
  void control(const k::Order& order) { orders_[order.critter] = order; }
  void release(u64 id) { orders_.erase(id); }
  bool is_controlled(u64 id) const { return orders_.contains(id); }

 private:
  struct Past;

  void take_steps(u64 steps) override;
  std::unique_ptr<model::Inspector> new_inspector() override;
  /// Has a new engine or history count what is wanted of it.
  void start_measures();

  Setting setting_;
  History history_;

  std::unique_ptr<TurnEngine> engine_;
  Presentation presentation_;
  u64 turns_ = 0;
  RestartData restart_;
  std::map<u64, k::Order> orders_;
  /// Its snapshots share it, until the engine is given other laws or another seed.
  std::shared_ptr<char> identity_ = std::make_shared<char>();
};

std::unique_ptr<CritterSimulation> make_simulation(Setting setting, History history, std::unique_ptr<TurnEngine> engine,
                                                   Presentation presentation, RestartData restart = {});

}  // namespace biota::host::critters
