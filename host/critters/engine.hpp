// What holds a critter world and advances it: the reference, or kernels on a device.
#pragma once

#include <functional>

#include "host/critters/world.hpp"
#include "host/model/simulation.hpp"
#include "host/model/snapshot.hpp"
#include "host/model/surface.hpp"
#include "kernels/critters/render.hpp"
#include "kernels/critters/statistics.hpp"

namespace biota::host::critters {

struct Totals {
  i64 population = 0;
  i64 energy = 0;
  i64 food = 0;
  i64 genomes = 0;
};

struct TraitSums {
  /// By k::Trait.
  std::array<i64, k::trait_count> sums{};
  std::vector<i64> head_counts;
};

/// By `action_number`.
using ActionCounts = std::array<u64, k::action_count>;

inline ActionCounts sum_of(ActionCounts counts, const ActionCounts& more) {
  for (std::size_t action = 0; action < counts.size(); ++action) counts[action] += more[action];
  return counts;
}

struct Newborn {
  u64 parent;
  /// Its genome is not that parent's.
  bool is_mutant;
};

struct StepReport {
  u64 turns = 0;
  /// In order of birth.
  std::vector<Newborn> births;
};

struct Sighting {
  u64 id;
  u32 species;
  Spot spot;
  i32 size;
  i32 energy;
  u16 founder;
};

struct HexContent {
  /// As in Ground.
  i32 ground = 0;
  std::optional<Critter> critter;
};

inline k::Sight sight_of(const Critter& critter, i32 food) {
  const u32 body = k::Hex::body_of(critter.fixed[k::size_entry], 0, 0, critter.direction);
  return {{1, body, critter.fixed[k::energy_entry], food}, critter.species, critter.genome()};
}

using CritterVisitor = std::function<void(const Critter&)>;

class TurnEngine {
 public:
  virtual ~TurnEngine() = default;

  virtual std::string description() const = 0;
  /// The step's first child gets `next_id`.
  virtual StepReport take_step(u64 step, u64 next_id) = 0;
  virtual void wait() {}
  /// Null for the reference.
  virtual tuning::Tunable* tunable() { return nullptr; }

  virtual Totals totals() = 0;
  virtual TraitSums trait_sums(std::size_t species) = 0;
  /// From now on.
  virtual void count_actions() = 0;
  virtual ActionCounts action_counts() = 0;
  virtual std::vector<model::Statistic> counters() const { return {}; }
  /// `with_dots` keeps a few critters in sight from far out, but the picture may then differ between runs.
  virtual void draw(const kernels::Viewport& viewport, k::Colouring colouring, const model::Surface& surface,
                    bool with_dots) = 0;

  io::Image render(const kernels::Viewport& viewport, k::Colouring colouring) {
    io::Image image = io::Image::filled(viewport.width, viewport.height, 0);
    draw(viewport, colouring, {image.pixels.data()}, false);
    return image;
  }

  virtual Ground ground() = 0;
  /// The living, in turn order.
  virtual void visit_critters(const CritterVisitor& visit) = 0;
  /// The same, and far cheaper.
  virtual std::vector<Sighting> sightings() = 0;

  std::vector<u64> living_ids() {
    std::vector<u64> ids;
    for (const Sighting& critter : sightings()) ids.push_back(critter.id);
    return ids;
  }

  /// The world as it is stored. It has no bytes if the engine has no quicker way than `visit_critters`.
  virtual system::Pages copy_out(const model::Allocator& /*allocate*/) { return {}; }
  /// From an engine of the same kind, with the same laws and seed. Actions are no longer counted.
  virtual void copy_in(const u8* /*bytes*/) {}

  // These cost by what they touch, and not by the world. Every spot must be on the map.
  virtual HexContent look(Spot spot) = 0;
  virtual std::optional<Critter> find(u64 id) = 0;
  /// A rock needs a hex without a critter.
  virtual void set_ground(Spot spot, i32 ground) = 0;
  /// On free hexes, with ids above all earlier ones.
  virtual void add_critters(const std::vector<Critter>& critters) = 0;
  /// It leaves no food.
  virtual void remove_critter(Spot spot) = 0;
  /// They stand until the next are given.
  virtual void give_orders(const std::vector<k::Order>& orders) = 0;
};

}  // namespace biota::host::critters
