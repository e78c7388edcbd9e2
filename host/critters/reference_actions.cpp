// The reference's actions.
#include "host/critters/reference_mutation.hpp"
#include "host/critters/reference_world.hpp"
#include "kernels/exponential.hpp"

namespace biota::host::critters {
namespace {

using k::Kind;

i64 size_of(const Critter& critter) { return critter.fixed[k::size_entry]; }
i32& energy_of(Critter& critter) { return critter.fixed[k::energy_entry]; }

class Actor {
 public:
  Actor(ReferenceWorld& world, Resident& critter)
      : world_(world), laws_(world.laws), critter_(critter), ahead_(step_from(critter.spot, critter.direction)) {}

  std::optional<Critter> perform(Decision decision) {
    if (!pay(critter_, cost_of(decision.action))) return std::nullopt;
    switch (decision.action) {
      case Kind::wait: absorb(size_of(critter_) * laws_.solar_flux); break;
      case Kind::forward: move_to(ahead_); break;
      case Kind::backward: move_to(behind(critter_)); break;
      case Kind::left: critter_.direction = (critter_.direction + 5) % 6; break;
      case Kind::right: critter_.direction = (critter_.direction + 1) % 6; break;
      case Kind::eat: eat(); break;
      case Kind::serve: serve(decision.argument); break;
      case Kind::attack: attack(); break;
      case Kind::tag: tag(decision.argument); break;
      case Kind::grow: critter_.fixed[k::size_entry] = std::min(critter_.fixed[k::size_entry] + 1, k::max_size); break;
      case Kind::bud: return give_birth(nullptr);
      default: return mate();
    }
    return std::nullopt;
  }

 private:
  static Spot behind(const Critter& critter) { return step_from(critter.spot, critter.direction + 3); }
  Spot table() const { return laws_.dialect.stands_on_food ? critter_.spot : ahead_; }

  i64 complexity(const Critter& critter) const {
    return static_cast<i64>(critter.rules->tree.children.size()) * laws_.rule_cost +
           i64{critter.fixed[k::offense_entry] + critter.fixed[k::defense_entry]} * laws_.ability_cost;
  }

  i64 cost_of(Kind action) const {
    switch (action) {
      case Kind::wait: return 0;
      case Kind::forward:
      case Kind::backward: return size_of(critter_) * laws_.move_cost;
      case Kind::attack: return size_of(critter_) * laws_.attack_cost;
      case Kind::grow: return std::min<i64>(size_of(critter_) * complexity(critter_), k::max_int) * laws_.grow_cost;
      case Kind::bud: return complexity(critter_) * laws_.bud_cost;
      default: return size_of(critter_);
    }
  }

  /// Whether it survives.
  bool pay(Resident& payer, i64 cost) {
    if (energy_of(payer) > cost) {
      energy_of(payer) -= static_cast<i32>(cost);
    } else {
      payer.alive = false;
      world_.occupants[payer.spot] = nullptr;
      world_.add_food(payer.spot, size_of(payer) * laws_.food_per_size);
    }
    return payer.alive;
  }

  /// Gives how much it took.
  i32 absorb(i64 offered) {
    const i32 before = energy_of(critter_);
    energy_of(critter_) =
        static_cast<i32>(std::min({before + offered, size_of(critter_) * laws_.energy_per_size, i64{k::max_int}}));
    return energy_of(critter_) - before;
  }

  bool is_free(Spot spot) const {
    return !world_.is_rock(spot) && world_.critter_at(spot) == nullptr &&
           (laws_.dialect.stands_on_food || laws_.dialect.tramples_food || world_.food_at(spot) == 0);
  }

  /// Says whether a critter can go there, and if so makes way for it.
  bool enter(Spot spot) const {
    if (!is_free(spot)) return false;
    if (laws_.dialect.tramples_food) world_.ground[spot] = 0;
    return true;
  }

  void move_to(Spot spot) {
    if (!enter(spot)) return;
    world_.occupants[critter_.spot] = nullptr;
    world_.occupants[spot] = &critter_;
    critter_.spot = spot;
  }

  void eat() {
    if (world_.food_at(table()) > 0) world_.add_food(table(), -absorb(world_.food_at(table())));
  }

  void serve(i32 wanted) {
    const i32 amount = std::clamp(wanted, 0, energy_of(critter_));
    if (laws_.dialect.stands_on_food || (!world_.is_rock(ahead_) && world_.critter_at(ahead_) == nullptr))
      world_.add_food(table(), amount);
    pay(critter_, amount);
  }

  void attack() {
    Resident* victim = world_.critter_at(ahead_);
    if (victim == nullptr) return;
    const i64 advantage =
        size_of(critter_) * critter_.fixed[k::offense_entry] - size_of(*victim) * victim->fixed[k::defense_entry];
    const f64 logistic = 1 / (1 + kernels::exp(-(laws_.damage_inc * static_cast<f64>(advantage))));
    pay(*victim, kernels::round(static_cast<f64>(laws_.base_damage * size_of(critter_)) * logistic));
  }

  void tag(i32 value) {
    if (Resident* other = world_.critter_at(ahead_); other != nullptr && value >= 0 && value <= 99)
      other->fixed[k::tag_entry] = value;
  }

  std::optional<Critter> mate() {
    critter_.courting = true;
    Resident* partner = world_.critter_at(ahead_);
    if (partner == nullptr || !partner->courting || partner->direction != (critter_.direction + 3) % 6)
      return std::nullopt;
    for (Resident* parent : {partner, &critter_})
      pay(*parent, std::max<i64>(complexity(*parent) * laws_.mate_cost - size_of(*parent), 0));
    return partner->alive && critter_.alive ? give_birth(partner) : std::nullopt;
  }

  std::optional<Critter> give_birth(const Critter* partner) const {
    kernels::Draws draws(world_.keys.birth, critter_.id);
    const Critter& bearer = partner != nullptr && draws.coin() ? *partner : critter_;
    if (!enter(behind(bearer))) return std::nullopt;

    Critter child{0, behind(bearer), bearer.direction, critter_.species};
    for (const int entry : {k::memsize_entry, k::defense_entry, k::offense_entry}) {
      child.fixed[entry] = (partner != nullptr && draws.coin() ? *partner : critter_).fixed[entry];
    }
    child.fixed[k::size_entry] = child.fixed[k::pass_entry] = 1;
    child.fixed[k::energy_entry] = std::min(laws_.initial_energy, laws_.energy_per_size);

    dsl::critter::Node rules = critter_.rules->tree;
    if (partner != nullptr) rules = cross(rules, partner->rules->tree, {world_.keys.crossover, critter_.id});
    kernels::Draws rule_draws(world_.keys.mutation, critter_.id);
    for (int count = 0; count < k::max_mutations && draws.unit() < laws_.mutation_rate; ++count) {
      if (draws.coin()) {
        mutate(rules, rule_draws, laws_.dialect);
        continue;
      }
      const i32 entry = draws.below(3);
      const bool memory = entry == k::memsize_entry;
      child.fixed[entry] = std::clamp(child.fixed[entry] + (draws.coin() ? 1 : -1), memory ? laws_.min_memory : 1,
                                      memory ? k::max_memory : k::max_ability);
    }
    child.rules = rules == critter_.rules->tree ? critter_.rules : share(std::move(rules));
    child.founder = critter_.founder;
    child.fired = child.rules == critter_.rules ? critter_.fired : 0;
    return child;
  }

  ReferenceWorld& world_;
  const Laws& laws_;
  Resident& critter_;
  Spot ahead_;
};

}  // namespace

std::optional<Critter> act(ReferenceWorld& world, Resident& critter, Decision decision) {
  return Actor(world, critter).perform(decision);
}

}  // namespace biota::host::critters
