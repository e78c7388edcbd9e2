// A step as one loop over the critters. It is the faster way on a few cores, and for a small world.
#pragma once

#include "kernels/critters/turn.hpp"
#include "kernels/deadline.hpp"

namespace biota::kernels::critters {

/// The world as it stands.
struct PresentSenses {
  static constexpr bool has_fast_path = !on_cuda;

  const World& world;

  BIOTA_INLINE Hex see(u32 slot) const { return world.hexes[slot]; }
  BIOTA_INLINE void note_nearby(i32 /*direction*/) const {}
  BIOTA_INLINE void note_ahead(i32 /*distance*/) const {}

  template <class Rules>
  BIOTA_INLINE i32 smell(u32 slot, i32 facing) const {
    return smell_from<Rules>(world, PresentFood{}, slot, facing).value;
  }
};

/// For a loop whose changes nobody needs to hear of.
struct NoLog {
  BIOTA_INLINE void note_write(u32 /*slot*/, Target /*target*/, const Hex& /*before*/, const Hex& /*after*/) const {}
  BIOTA_INLINE void note_food(Spot /*spot*/, bool /*is_gain*/) const {}
};

/// Turn order has nothing to do with place, so on a large map each turn would wait for memory several times. So what a
/// turn reads is fetched this many turns before it, and its own hex, which tells the way that it faces, sooner still.
constexpr u32 prefetch_lead = 4;

BIOTA_INLINE void prefetch_for_rules(const World& world, u32 index) {
  const Critter& critter = world.critters[index];
  const Hex* own = world.hexes + critter.slot;
  const i32 forward = world.strides[own->direction()];
  BIOTA_UNROLL
  for (i64 distance = -1; distance <= near_reach; ++distance) {
    if (distance != 0) prefetch_near(own + distance * forward);
  }
  prefetch_near(world.programs + critter.program);
  prefetch_near(world.memory + critter.memory);
}

/// It is called before the turn of `index`, for later ones, of which there must be `2 * prefetch_lead`.
BIOTA_INLINE void prefetch_for_action(const World& world, u32 index) {
  prefetch_to_write(world.hexes + world.critters[index + 2 * prefetch_lead].slot);
  prefetch_to_write(world.critters + index + 8 * prefetch_lead);
}

/// Takes turns on the map itself, and closes up the list over the dead as it goes. `Log` hears of each change.
template <class Rules, class Log>
class Sequence {
 public:
  BIOTA_INLINE Sequence(const World& world, Log& log, u32 survivors = 0, u32 births = 0)
      : world_(world), log_(log), kept_(survivors), births_(births) {}

  /// The turn of a critter that is alive, and stands on `own`.
  BIOTA_INLINE void perform(u32 index, Hex* own, const Choice& choice) {
    Critter& critter = world_.critters[kept_];
    Hex self = *own;
    if (__builtin_expect(index != kept_, 0)) {
      critter = world_.critters[index];
      self.who -= index - kept_;
    }
    ++kept_;
    note_rules_fired(critter, choice);
    if (world_.action_counts != nullptr) ++world_.action_counts[action_number(choice.action)];
    View view{*this, index, critter, own, world_.strides[self.direction()]};
    Action<Rules, View>(world_, view, critter, self).perform(choice);
  }

  /// Before that turn, for a later launch to go on from.
  BIOTA_INLINE void pause(u32 index) const {
    world_.tally->turns_taken = index;
    world_.tally->survivors = kept_;
    world_.tally->births = births_;
  }

  BIOTA_INLINE void finish() const {
    const u32 gap = world_.count - kept_;
    for (u32 child = world_.count; child < world_.count + births_ && gap > 0; ++child) {
      if (world_.is_alive(child)) world_.hexes[world_.critters[child].slot].who -= gap;
      world_.critters[child - gap] = world_.critters[child];
    }
    world_.tally->turns_taken = 0;
    world_.tally->critters = kept_ + births_;
    world_.tally->births = births_;
    world_.tally->missed_turns += gap;
  }

 private:
  /// What an Action works on.
  struct View {
    Sequence& sequence;
    u32 turn;
    Critter& critter;
    Hex* own;
    i32 forward;

    BIOTA_INLINE Hex get(Target target) const { return own[steps_to(target) * forward]; }

    BIOTA_INLINE void put(Target target, Hex hex) const {
      const World& world = sequence.world_;
      Hex& there = own[steps_to(target) * forward];
      const u32 slot = u32(&there - world.hexes);
      sequence.log_.note_write(slot, target, there, hex);
      if (__builtin_expect(hex.food != there.food && (hex.food == 0 || there.food == 0), 0)) {
        const Spot spot = world.map.spot(slot);
        world.planes.food[world.planes.layout.word_of(spot)] ^= PlaneLayout::bit_of(spot);
        sequence.log_.note_food(spot, hex.food > 0);
      }
      there = hex;
    }

    BIOTA_INLINE void moved_to(Target target) const { critter.slot += steps_to(target) * forward; }
    BIOTA_INLINE i32 defense_of(Hex hex) const { return sequence.world_.critters[hex.index()].attributes.defense; }
    BIOTA_INLINE void note_killing(u32 index) const {
      if (index > turn && index < sequence.world_.count) ++sequence.world_.tally->forestalled_turns;
    }

    BIOTA_INLINE u32 name_child(Target cradle, const Conception& child, const Critter* mate) const {
      const World& world = sequence.world_;
      enrol_child(world, world.critters, world.count + sequence.births_, sequence.births_,
                  critter.slot + steps_to(cradle) * forward, critter, mate, child);
      return world.count + ++sequence.births_;
    }
  };

  const World& world_;
  Log& log_;
  u32 kept_;
  u32 births_;
};

template <class Rules>
BIOTA_INLINE void take_turns_in_order(const World& world, u64 /*index*/) {
  const bool out_of_cache = world.count > 1000;
  const Deadline deadline(world.thread_cycles);
  const u32 first = world.tally->turns_taken;
  PresentSenses senses{world};
  NoLog log;
  Sequence<Rules, NoLog> sequence(world, log, first > 0 ? world.tally->survivors : 0,
                                  first > 0 ? u32(world.tally->births) : 0);
  for (u32 index = first; index < world.count; ++index) {
    if (index > first && deadline.has_passed()) return sequence.pause(index);
    if (out_of_cache && index + 2 * prefetch_lead < world.count) {
      prefetch_for_action(world, index);
      prefetch_for_rules(world, index + prefetch_lead);
    }
    const Critter& critter = world.critters[index];
    Hex* const own = world.hexes + critter.slot;
    if (!own->is_home_of(index)) continue;
    sequence.perform(
        index, own, choose_action<Rules, PresentSenses>({world, senses, critter, *own, world.memory + critter.memory}));
  }
  sequence.finish();
}

}  // namespace biota::kernels::critters
