// The part of CritterSimulation that takes snapshots and puts them back.
#include "host/critters/critter_simulation.hpp"

namespace biota::host::critters {

/// All of a snapshot but the engine's own copy.
struct CritterSimulation::Past {
  /// It has ground and critters only if the engine makes no copy.
  World world;
  bool has_copy;
  History history;
  Presentation presentation;
  RestartData restart;
  std::map<u64, k::Order> orders;
  std::shared_ptr<char> identity;

  void restore(const u8* copy, std::unique_ptr<Simulation>& simulation) const {
    auto* own = dynamic_cast<CritterSimulation*>(simulation.get());
    if (own == nullptr || own->identity_ != identity || !has_copy) {
      std::unique_ptr<CritterSimulation> fresh =
          make_simulation(world.setting, history,
                          restart.make_engine(has_copy ? World{world.setting, Ground(world.setting.map())} : world),
                          presentation, restart);
      own = fresh.get();
      own->identity_ = identity;
      simulation = std::move(fresh);
    }
    if (has_copy) own->engine_->copy_in(copy);
    own->setting_ = world.setting;
    own->history_ = history;
    own->restart_ = restart;
    own->orders_ = orders;
    own->start_measures();
  }
};

std::optional<model::Snapshot> CritterSimulation::snapshot(const model::Allocator& allocate) {
  if (!restart_.make_engine) return std::nullopt;
  system::Pages copy = engine_->copy_out(allocate);
  const auto past =
      std::make_shared<Past>(Past{{setting_}, copy.bytes() > 0, history_, presentation_, restart_, orders_, identity_});
  if (history_.actions) past->history.actions = sum_of(*history_.actions, engine_->action_counts());
  u64 bytes = sizeof(Ancestry::Record) * history_.ancestry.records().size() +
              (history_.lineages ? history_.lineages->bytes() : 0);
  if (!past->has_copy) {
    past->world.ground = engine_->ground();
    bytes += sizeof(i32) * setting_.map().hex_count();
    engine_->visit_critters([&](const Critter& critter) {
      past->world.critters.push_back(critter);
      bytes += sizeof critter + sizeof(i32) * critter.general.size();
    });
  }
  return model::Snapshot{std::move(copy), bytes, [past](const u8* bulk, std::unique_ptr<Simulation>& simulation) {
                           past->restore(bulk, simulation);
                         }};
}

}  // namespace biota::host::critters
