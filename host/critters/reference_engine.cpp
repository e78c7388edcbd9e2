#include "host/critters/reference_engine.hpp"

#include <set>
#include <utility>

#include "host/critters/reference_world.hpp"
#include "kernels/critters/manna.hpp"

namespace biota::host::critters {
namespace {

class ReferenceTurnEngine final : public TurnEngine {
 public:
  explicit ReferenceTurnEngine(World world)
      : seed_(world.setting.seed), world_{world.setting.laws,
                                          world.setting.map(),
                                          {},
                                          std::move(world.ground),
                                          HexArray<Resident*>(world.setting.map()),
                                          {}} {
    for (Critter& critter : world.critters) world_.add(std::move(critter));
  }

  std::string description() const override { return "interpreted"; }

  StepReport take_step(u64 step, u64 next_id) override {
    world_.keys = k::step_keys(seed_, step);
    StepReport report;
    const std::size_t count = world_.residents.size();
    for (std::size_t turn = 0; turn < count; ++turn) {
      Resident& critter = *world_.residents[turn];
      if (!critter.alive) continue;
      ++report.turns;
      const Decision decision = decision_of(critter);
      if (action_counts_) ++(*action_counts_)[k::action_number(decision.action)];
      if (std::optional<Critter> child = act(world_, critter, decision)) {
        child->id = next_id++;
        report.births.push_back({critter.id, child->genome() != critter.genome()});
        world_.add(std::move(*child));
      }
    }
    std::erase_if(world_.residents, [](const std::unique_ptr<Resident>& critter) { return !critter->alive; });
    for (const std::unique_ptr<Resident>& critter : world_.residents) critter->courting = false;

    const k::Manna manna(world_.laws, world_.keys.manna, step, report.turns, count);
    for (u64 drop = 0; drop < manna.drops; ++drop) {
      const Spot spot = world_.map.numbered(
          manna.hex_of(kernels::Draws::first(manna.key, drop), manna.run_start(drop), manna.run_start(drop + 1)));
      if (!world_.is_rock(spot) && world_.critter_at(spot) == nullptr) world_.add_food(spot, world_.laws.manna_amount);
    }
    return report;
  }

  Totals totals() override {
    Totals sums;
    std::set<u64> genomes;
    visit_critters([&](const Critter& critter) {
      ++sums.population;
      sums.energy += critter.fixed[k::energy_entry];
      genomes.insert(critter.genome());
    });
    sums.genomes = static_cast<i64>(genomes.size());
    for_each_hex(world_.map, [&](Spot spot) { sums.food += world_.food_at(spot); });
    return sums;
  }

  TraitSums trait_sums(std::size_t species) override {
    TraitSums all{{}, std::vector<i64>(species)};
    visit_critters([&](const Critter& critter) {
      all.sums[k::size_trait] += critter.fixed[k::size_entry];
      all.sums[k::offense_trait] += critter.fixed[k::offense_entry];
      all.sums[k::defense_trait] += critter.fixed[k::defense_entry];
      all.sums[k::memory_trait] += critter.fixed[k::memsize_entry];
      all.sums[k::rules_trait] += std::ssize(critter.rules->tree.children);
      ++all.head_counts[critter.species];
    });
    return all;
  }

  void count_actions() override { action_counts_ = action_counts(); }
  ActionCounts action_counts() override { return action_counts_.value_or(ActionCounts{}); }

  void draw(const kernels::Viewport& viewport, k::Colouring colouring, const model::Surface& surface,
            bool with_dots) override {
    const auto sight_at = [&](Spot spot) {
      const Resident* critter = world_.critter_at(spot);
      if (critter == nullptr)
        return k::Sight{{world_.is_rock(spot) ? k::Hex::rock : 0, 0, 0, world_.food_at(spot)}, 0, 0};
      return sight_of(*critter, world_.food_at(spot));
    };
    io::Image image = io::Image::filled(viewport.width, viewport.height, 0);
    for (std::size_t i = 0; i < image.pixels.size(); ++i)
      image.pixels[i] = shade_map(viewport, world_.map, world_.laws, colouring, i, sight_at);
    if (with_dots && k::needs_dots(viewport, world_.residents.size())) {
      visit_critters([&](const Critter& critter) {
        if (const i64 pixel = pixel_of(viewport, critter.spot); pixel >= 0)
          image.pixels[pixel] = kernels::opaque | critter_colour(sight_of(critter, 0), world_.laws, colouring);
      });
    }
    surface.put(image);
  }

  Ground ground() override { return world_.ground; }

  void visit_critters(const CritterVisitor& visit) override {
    for (const std::unique_ptr<Resident>& critter : world_.residents) visit(*critter);
  }

  std::vector<Sighting> sightings() override {
    std::vector<Sighting> all;
    visit_critters([&](const Critter& critter) {
      all.push_back({critter.id, critter.species, critter.spot, critter.fixed[k::size_entry],
                     critter.fixed[k::energy_entry], critter.founder});
    });
    return all;
  }

  HexContent look(Spot spot) override {
    const Resident* critter = world_.critter_at(spot);
    return {world_.ground[spot], critter != nullptr ? std::optional<Critter>(*critter) : std::nullopt};
  }

  std::optional<Critter> find(u64 id) override {
    const auto found = std::partition_point(world_.residents.begin(), world_.residents.end(),
                                            [&](const std::unique_ptr<Resident>& critter) { return critter->id < id; });
    return found != world_.residents.end() && (*found)->id == id ? std::optional<Critter>(**found) : std::nullopt;
  }

  void set_ground(Spot spot, i32 ground) override { world_.ground[spot] = ground; }

  void add_critters(const std::vector<Critter>& critters) override {
    for (const Critter& critter : critters) world_.add(critter);
  }

  void remove_critter(Spot spot) override {
    const Resident* gone = std::exchange(world_.occupants[spot], nullptr);
    std::erase_if(world_.residents, [&](const std::unique_ptr<Resident>& critter) { return critter.get() == gone; });
  }

  void give_orders(const std::vector<k::Order>& orders) override { orders_ = orders; }

 private:
  Decision decision_of(Resident& critter) const {
    for (const k::Order& order : orders_) {
      if (order.critter == critter.id) return {order.action, order.argument};
    }
    return decide(world_, critter);
  }

  std::vector<k::Order> orders_;
  std::optional<ActionCounts> action_counts_;
  u64 seed_;
  ReferenceWorld world_;
};

}  // namespace

std::unique_ptr<TurnEngine> make_reference_engine(World world) {
  return std::make_unique<ReferenceTurnEngine>(std::move(world));
}

}  // namespace biota::host::critters
