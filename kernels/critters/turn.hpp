// A critter's turn: its choice, and what that does to the hexes around it.
#pragma once

#include "kernels/critters/loops.hpp"
#include "kernels/exponential.hpp"

namespace biota::kernels::critters {

/// The hexes that a turn may write. `beyond` is the one behind a mate.
enum class Target { own, ahead, behind, beyond };

BIOTA_INLINE i32 steps_to(Target target) {
  return target == Target::behind ? -1 : target == Target::beyond ? 2 : i32(target);
}

/// What is settled of a child at the moment of its birth.
struct Conception {
  Attributes attributes;
  i32 rule_mutations;
  bool behind_mate;
};

/// `mate` is null for a bud.
BIOTA_INLINE Conception conceive(const World& world, const Critter& parent, const Critter* mate) {
  Draws draws(world.keys.birth, parent.id);
  Conception child{parent.attributes, 0, false};
  Attributes& own = child.attributes;
  if (mate != nullptr) {
    u32 coins = 0;
    BIOTA_NO_UNROLL
    for (i32 i = 0; i < 4; ++i) coins |= u32(draws.coin()) << i;
    child.behind_mate = (coins & 1) != 0;
    if ((coins & 2) != 0) own.memsize = mate->attributes.memsize;
    if ((coins & 4) != 0) own.defense = mate->attributes.defense;
    if ((coins & 8) != 0) own.offense = mate->attributes.offense;
  }
  for (i32 count = 0; count < max_mutations && draws.unit() < world.laws.mutation_rate; ++count) {
    if (draws.coin()) {
      ++child.rule_mutations;
      continue;
    }
    const i32 which = draws.below(3);
    const i32 change = draws.coin() ? 1 : -1;
    if (which == 0) own.memsize = clamp(own.memsize + change, world.laws.min_memory, max_memory);
    if (which == 1) own.defense = clamp(own.defense + change, 1, max_ability);
    if (which == 2) own.offense = clamp(own.offense + change, 1, max_ability);
  }
  return child;
}

template <class Rules, class View>
class Action {
 public:
  BIOTA_INLINE Action(const World& world, View& view, const Critter& critter, Hex self)
      : world_(world), laws_(world.laws), view_(view), critter_(critter), self_(self) {}

  BIOTA_INLINE void perform(const Choice& choice) {
    self_.who &= ~Hex::courting;
    self_.body = Hex::body_of(self_.size(), self_.tag(), choice.posture, self_.direction());
    if (choice.action == Kind::wait) {
      gain(i64(self_.size()) * laws_.solar_flux);
    } else if (charge(self_, cost_of(choice.action))) {
      take_effect(choice);
    }
    view_.put(Target::own, self_);
  }

 private:
  BIOTA_INLINE i64 complexity_of(const Critter& critter) const {
    const i64 abilities = critter.attributes.offense + critter.attributes.defense;
    return i64(world_.programs[critter.program].rule_count) * laws_.rule_cost + abilities * laws_.ability_cost;
  }

  BIOTA_INLINE i64 cost_of(Kind action) const {
    const i64 size = self_.size();
    if (action == Kind::forward || action == Kind::backward) return size * laws_.move_cost;
    if (action == Kind::attack) return size * laws_.attack_cost;
    if (action == Kind::grow) return min<i64>(size * complexity_of(critter_), max_int) * laws_.grow_cost;
    return action == Kind::bud ? complexity_of(critter_) * laws_.bud_cost : size;
  }

  /// Takes energy from a hex's critter, and says whether it lives.
  BIOTA_INLINE bool charge(Hex& hex, i64 cost) const {
    if (cost < hex.energy) {
      hex.energy -= i32(cost);
      return true;
    }
    hex.add_food(i64(hex.size()) * laws_.food_per_size);
    hex = Hex::of_ground(hex.food);
    return false;
  }

  /// Gives how much there was room for.
  BIOTA_INLINE i32 gain(i64 amount) {
    const i32 taken = i32(min(amount, min<i64>(i64(self_.size()) * laws_.energy_per_size, max_int) - self_.energy));
    self_.energy += taken;
    return taken;
  }

  static BIOTA_INLINE bool can_be_entered(Hex hex) {
    return hex.who == 0 && (Rules::dialect().stands_on_food || Rules::dialect().tramples_food || hex.food == 0);
  }
  /// What is left in a hex that a critter has entered.
  static BIOTA_INLINE i32 food_underfoot(Hex hex) { return Rules::dialect().stands_on_food ? hex.food : 0; }

  /// In a parallel step, reading a hex and making a birth each inline to much code. So they are called from few places.
  BIOTA_INLINE void take_effect(const Choice& choice) {
    const Kind action = choice.action;
    if (action == Kind::left || action == Kind::right) return face(action == Kind::left ? 5 : 1);
    if (action == Kind::grow) return grow();
    if (Rules::dialect().stands_on_food && action == Kind::eat) return eat(self_);
    if (Rules::dialect().stands_on_food && action == Kind::serve) return serve(self_, true, choice.argument);
    const Critter* partner = nullptr;
    if (action != Kind::bud) {
      const Target target = action == Kind::backward ? Target::behind : Target::ahead;
      Hex there = view_.get(target);
      if (!act_on(there, target, choice, partner)) return;
      view_.put(target, there);
      if (partner == nullptr) return;
    }
    bear(partner);
  }

  /// Says whether the hex may have changed. A mating that succeeds sets `partner`.
  BIOTA_INLINE bool act_on(Hex& there, Target target, const Choice& choice, const Critter*& partner) {
    if (choice.action == Kind::forward || choice.action == Kind::backward) return move(there, target);
    if (choice.action == Kind::eat) {
      if (there.food == 0) return false;
      eat(there);
      return true;
    }
    if (choice.action == Kind::serve) {
      serve(there, there.who == 0, choice.argument);
      return there.who == 0;
    }
    if (choice.action == Kind::mate) return mate(there, partner);
    return there.has_critter() && (choice.action == Kind::attack ? attack(there) : tag(there, choice.argument));
  }

  BIOTA_INLINE bool move(Hex& there, Target target) {
    if (!can_be_entered(there)) return false;
    there = {self_.who, self_.body, self_.energy, food_underfoot(there)};
    view_.moved_to(target);
    self_ = Hex::of_ground(self_.food);
    return true;
  }

  BIOTA_INLINE void face(i32 by) { self_.body = (self_.body & ~7U) | turned(self_.direction(), by); }
  BIOTA_INLINE void grow() {
    self_.body = Hex::body_of(min(self_.size() + 1, max_size), self_.tag(), self_.posture(), self_.direction());
  }

  BIOTA_INLINE void eat(Hex& plate) { plate.add_food(-gain(plate.food)); }

  /// The energy is spent even if the hex cannot take it.
  BIOTA_INLINE void serve(Hex& plate, bool takes_it, i32 wanted) {
    const i32 amount = clamp(wanted, 0, self_.energy);
    if (takes_it) plate.add_food(amount);
    charge(self_, amount);
  }

  BIOTA_INLINE bool attack(Hex& victim) {
    const i64 edge = i64(self_.size()) * critter_.attributes.offense - i64(victim.size()) * view_.defense_of(victim);
    const u32 index = victim.index();
    if (!charge(victim,
                round(f64(laws_.base_damage) * self_.size() * (1.0 / (1.0 + exp(-(laws_.damage_inc * f64(edge))))))))
      view_.note_killing(index);
    return true;
  }

  static BIOTA_INLINE bool tag(Hex& other, i32 value) {
    if (value < 0 || value > 99) return false;
    other.body = Hex::body_of(other.size(), value, other.posture(), other.direction());
    return true;
  }

  /// A later critter's mark is left over from the step before, so only an earlier one can be a partner.
  BIOTA_INLINE bool mate(Hex& other, const Critter*& partner) {
    if ((other.who & Hex::courting) == 0 || other.index() > self_.index() ||
        other.direction() != turned(self_.direction(), 3)) {
      self_.who |= Hex::courting;
      return false;
    }
    const Critter& suitor = world_.critters[other.index()];
    const bool suitor_lives = charge(other, max<i64>(complexity_of(suitor) * laws_.mate_cost - other.size(), 0));
    const bool self_lives = charge(self_, max<i64>(complexity_of(critter_) * laws_.mate_cost - self_.size(), 0));
    if (suitor_lives && self_lives) partner = &suitor;
    return true;
  }

  BIOTA_INLINE void bear(const Critter* partner) {
    const Conception child = conceive(world_, critter_, partner);
    const Target cradle = child.behind_mate ? Target::beyond : Target::behind;
    const Hex there = view_.get(cradle);
    if (!can_be_entered(there)) return;
    view_.put(cradle, {view_.name_child(cradle, child, partner),
                       Hex::body_of(1, 0, 0, turned(self_.direction(), child.behind_mate ? 3 : 0)),
                       min(laws_.initial_energy, laws_.energy_per_size), food_underfoot(there)});
  }

  const World& world_;
  const Laws& laws_;
  View& view_;
  const Critter& critter_;
  Hex self_;
};

BIOTA_INLINE const Order* order_for(const World& world, const Critter& critter) {
  BIOTA_NO_UNROLL
  for (u32 i = 0; __builtin_expect(i < world.order_count, 0); ++i) {
    if (world.orders[i].critter == critter.id) return world.orders + i;
  }
  return nullptr;
}

/// Goes on with a turn through all its pauses.
template <class Rules, class Senses>
BIOTA_INLINE Choice run_to_end(Actor<Senses> actor, Progress progress) {
  i32 workspace[cell_count];
  actor.workspace = workspace;
  LoopSolver<Rules, Senses> solver;
  do {
    if (progress.is_paused && !solver.review(actor, progress)) break;
    progress = Rules::run(actor.world.programs[actor.critter.program].digest, actor, progress);
  } while (progress.is_paused);
  return progress.choice;
}

template <class Rules, class Senses>
BIOTA_BULKY Choice run_to_end_out_of_line(Actor<Senses> actor, Progress progress) {
  return run_to_end<Rules>(actor, progress);
}

/// Runs a critter's rules, which may change its memory. Few turns pause, and `Senses::has_fast_path` gives the others a
/// copy of the rules to themselves. That makes native code a tenth faster on a CPU, and slower to compile.
template <class Rules, class Senses>
BIOTA_INLINE Choice choose_action(const Actor<Senses>& actor) {
  const World& world = actor.world;
  const Choice waiting{Kind::wait, actor.critter.last_rule, 0, actor.self.posture(), 0};
  if (const Order* order = order_for(world, actor.critter))
    return {order->action, waiting.last_rule, order->argument, waiting.posture, 0};
  const Progress start{waiting, 1, 0, 0, Progress::unsmelt};
  if constexpr (Senses::has_fast_path) {
    const Progress progress = Rules::run(world.programs[actor.critter.program].digest, actor, start);
    return __builtin_expect(progress.is_paused, 0) ? run_to_end_out_of_line<Rules>(actor, progress) : progress.choice;
  } else {
    return run_to_end<Rules>(actor, start);
  }
}

BIOTA_INLINE void note_rules_fired(Critter& critter, const Choice& choice) {
  critter.last_rule = choice.last_rule;
  critter.fired |= choice.fired;
}

/// Puts the step's child number `number` at `index` of `list`.
BIOTA_INLINE void enrol_child(const World& world, Critter* list, u32 index, u32 number, u32 slot, const Critter& parent,
                              const Critter* mate, const Conception& child) {
  list[index] = {world.next_id + number, slot, parent.program, 0,           child.attributes,
                 parent.species,         -1,   parent.founder, parent.fired};
  world.births[number] = {parent.id, mate != nullptr ? mate->program : 0, u16(child.rule_mutations), false,
                          !child.attributes.equals(parent.attributes)};
}

}  // namespace biota::kernels::critters
