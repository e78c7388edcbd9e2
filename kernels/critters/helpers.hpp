// Turns in order, with other cores helping. It is for a CPU with too few of them for parallel.hpp.
//
// Running a critter's rules is most of a turn, and only reads the world. So one thread, the *leader*, takes the turns
// in order, while *helpers* run the rules of batches of critters a little way ahead of it, on the world as it stands.
// When the leader comes to a helper's decision it checks that nothing has since been written where that looked. If
// anything has, it puts the critter's memory back and runs the rules itself.
//
// A helper may read a hex while the leader writes it. Whatever it then makes of that, the check throws away.
#pragma once

#include "kernels/atomic.hpp"
#include "kernels/critters/in_order.hpp"

#ifdef __SANITIZE_THREAD__
extern "C" void AnnotateIgnoreReadsBegin(const char* file, int line);
extern "C" void AnnotateIgnoreReadsEnd(const char* file, int line);
#endif

namespace biota::kernels::critters {

/// The sizes were chosen by timing the meadow. A longer batch or lead means more decisions to redo, and a shorter one
/// more traffic between cores.
constexpr u32 batch_size = 32;
/// A helper starts no nearer to the leader than this many batches, so that it is done before the leader gets there.
constexpr u32 least_lead = 5;
/// Nor further ahead than this, which is how many batches there is room for.
constexpr u32 most_lead = 32;

/// The leader's record of what it has changed, each change with the low bits of its batch's number.
struct ChangeLog {
  /// Hexes share the entries of a table. That costs a needless redoing now and then, and keeps the table in cache.
  static constexpr u32 table_size = 1 << 14;
  /// The latest hexes to gain their first food or lose their last, which is all that smell can notice.
  static constexpr u32 food_size = 32;

  enum FoodChange : u16 { gain = 1, loss = 2 };

  u16 hexes[table_size];
  u16 food_columns[food_size];
  u16 food_rows[food_size];
  u16 food_batches[food_size];
  u16 food_kinds[food_size];
  u32 food_changes;
  u16 batch;

  /// A critter's own turn is past, so a change in its energy alone can matter to nobody's rules.
  BIOTA_INLINE void note_write(u32 slot, Target target, const Hex& before, const Hex& after) {
    u16& entry = hexes[slot % table_size];
    entry = target != Target::own || !both(before.body == after.body, before.food == after.food) ? batch : entry;
  }

  BIOTA_INLINE void note_food(Spot spot, bool is_gain) {
    const u32 place = food_changes++ % food_size;
    food_columns[place] = u16(spot.column);
    food_rows[place] = u16(spot.row);
    food_batches[place] = batch;
    food_kinds[place] = is_gain ? gain : loss;
  }
};

/// A helper's choice for a critter, and what that depended on.
struct alignas(cache_line_bytes) Decision {
  /// Reads are noted and checked in two lots of fixed sizes, since a processor could not predict their number.
  static constexpr i32 usual_reads = 4;
  static constexpr i32 most_reads = 12;

  Choice choice;
  /// Entries of the ChangeLog's table. Those past `read_count` repeat the critter's own.
  u16 reads[most_reads];
  /// The square within which it smelt, from its lowest column and row.
  u16 smell_column;
  u16 smell_row;
  u8 smell_side;
  /// The FoodChanges there that could matter: none if it did not smell, and no loss if it found nothing.
  u8 food_kinds;
  /// 0 if there is no decision. More than `most_reads` if it cannot be checked.
  u8 read_count;
  /// Where the batch has the critter's memory as it was.
  u16 saved_memory;
};

struct alignas(cache_line_bytes) Batch {
  /// Critters whose memory does not fit are left to the leader.
  static constexpr u32 memory_room = 64 * batch_size;

  /// Twice the batch's number once some thread has claimed it, and one more once a helper has finished it.
  u64 state;
  /// The batch that the leader had come to when the helper started.
  u64 leader_was_at;
  Decision decisions[batch_size];
  i32 memory[memory_room];
};

/// It lasts from step to step. Batches are numbered on from one step to the next, so nothing need be cleared.
struct Crew {
  /// The batch that the leader is at, and the latest step that any thread has started on, by its first batch.
  alignas(cache_line_bytes) u64 leader_at;
  alignas(cache_line_bytes) u64 started;
  /// Since the world was opened: the turns that helpers decided, and those of them that were redone.
  alignas(cache_line_bytes) u64 decided;
  u64 redone;
  ChangeLog log;
  Batch batches[most_lead];
};

struct HelpedStep {
  World world;
  Crew* crew;
  /// From 1.
  u64 first_batch;

  BIOTA_INLINE u64 end_batch() const { return first_batch + ceil_divide(world.count, batch_size); }
  BIOTA_INLINE u32 first_turn_of(u64 batch) const { return min(u32(batch - first_batch) * batch_size, world.count); }

  /// Says whether this thread is the one to get it.
  BIOTA_INLINE bool claim(u64 batch) const {
    u64* state = &crew->batches[batch % most_lead].state;
    const u64 seen = load_acquire(state);
    return seen < 2 * batch && compare_and_swap(state, seen, 2 * batch) == seen;
  }
};

/// The world as it stands, with a note of what is looked at.
struct NotingSenses {
  static constexpr bool has_fast_path = true;

  const World& world;
  /// Six bits of directions, and then those of distances ahead up to 25. Any further is the top bit.
  u32 looked = 0;
  i32 smell_radius = 0;
  u8 food_kinds = 0;

  BIOTA_INLINE Hex see(u32 slot) const { return world.hexes[slot]; }
  BIOTA_INLINE void note_nearby(i32 direction) { looked |= 1U << direction; }
  BIOTA_INLINE void note_ahead(i32 distance) { looked |= 1U << min(5 + distance, 31); }

  template <class Rules>
  BIOTA_INLINE i32 smell(u32 slot, i32 facing) {
    const Scent scent = smell_from<Rules>(world, PresentFood{}, slot, facing);
    smell_radius = scent.radius;
    food_kinds = ChangeLog::gain | (scent.value == no_scent<Rules>().value ? 0 : ChangeLog::loss);
    return scent.value;
  }

  BIOTA_INLINE void describe(u32 slot, Spot centre, i32 facing, Decision& decision) const {
    const i32 count = 1 + count_ones(looked);
    decision.read_count = u8(looked >> 31 != 0 ? Decision::most_reads + 1 : count);
    decision.reads[0] = u16(slot % ChangeLog::table_size);
    u32 rest = looked;
    // Once the bits have run out, the distance is 0.
    const auto take_reads = [&](i32 first, i32 end) BIOTA_INLINE_LAMBDA {
      BIOTA_UNROLL
      for (i32 read = first; read < end; ++read, rest &= rest - 1) {
        const i32 bit = lowest_bit(rest);
        const i32 distance = max(bit - 5, 1) & -i32(rest != 0);
        decision.reads[read] =
            u16((slot + world.strides[select(bit < 6, bit, facing)] * distance) % ChangeLog::table_size);
      }
    };
    take_reads(1, Decision::usual_reads);
    if (count > Decision::usual_reads) take_reads(Decision::usual_reads, Decision::most_reads);
    decision.smell_column = u16(centre.column - smell_radius);
    decision.smell_row = u16(centre.row - smell_radius);
    decision.smell_side = u8(2 * smell_radius + 1);
    decision.food_kinds = food_kinds;
  }
};

/// The leader and the helpers share this one copy of the rules, which would otherwise take twice as long to compile.
template <class Rules>
BIOTA_BULKY void decide(NotingSenses& senses, const Critter& critter, const Hex* self, Choice& choice) {
  const World& world = senses.world;
  choice = choose_action<Rules, NotingSenses>({world, senses, critter, *self, world.memory + critter.memory});
}

/// Whether the leader has changed nothing that it depended on, in the present batch or the `age` before it.
BIOTA_INLINE bool still_holds(const Decision& decision, const ChangeLog& log, u16 age) {
  const auto is_recent = [&](u16 batch) BIOTA_INLINE_LAMBDA { return u16(log.batch - batch) <= age; };
  bool is_stale = false;
  BIOTA_UNROLL
  for (i32 read = 0; read < Decision::usual_reads; ++read) is_stale |= is_recent(log.hexes[decision.reads[read]]);
  if (decision.read_count > Decision::usual_reads) {
    is_stale |= decision.read_count > Decision::most_reads;
    BIOTA_UNROLL
    for (i32 read = Decision::usual_reads; read < Decision::most_reads; ++read)
      is_stale |= is_recent(log.hexes[decision.reads[read]]);
  }
  // If even the oldest change of food on record is recent, there may have been more.
  u16 near = u16(both(decision.food_kinds != 0, is_recent(log.food_batches[log.food_changes % ChangeLog::food_size])));
  for (u32 i = 0; i < ChangeLog::food_size; ++i) {
    near |= u16((log.food_kinds[i] & decision.food_kinds) != 0) & u16(is_recent(log.food_batches[i])) &
            u16(u16(log.food_columns[i] - decision.smell_column) < decision.smell_side) &
            u16(u16(log.food_rows[i] - decision.smell_row) < decision.smell_side);
  }
  return !either(is_stale, near != 0);
}

template <class Rules>
BIOTA_INLINE void decide_batch(const HelpedStep& step, u64 number) {
  const World& world = step.world;
  Batch& batch = step.crew->batches[number % most_lead];
  const u32 first = step.first_turn_of(number);
  const u32 end = step.first_turn_of(number + 1);
  // Most of what is read here was last written by another core.
  Spot spots[batch_size];
  for (u32 index = first; index < end; ++index) {
    spots[index - first] = world.map.spot(world.critters[index].slot);
    prefetch_near(world.hexes + world.critters[index].slot);
    prefetch_to_write(batch.decisions + (index - first));
  }
  for (u32 index = first; index < min(first + prefetch_lead, end); ++index) prefetch_for_rules(world, index);
  u32 saved = 0;
  for (u32 index = first; index < end; ++index) {
    if (index + prefetch_lead < end) {
      prefetch_for_rules(world, index + prefetch_lead);
      prefetch_for_smell<Rules>(world, spots[index + prefetch_lead - first]);
    }
    // The batch that this thread takes next is usually one of the two that follow.
    prefetch_near(world.critters + min(index + batch_size, world.count));
    prefetch_near(world.critters + min(index + 2 * batch_size, world.count));
    const Critter& critter = world.critters[index];
    const Hex self = world.hexes[critter.slot];
    Decision& decision = batch.decisions[index - first];
    decision.read_count = 0;
    const u32 entries = world.free_entries(critter);
    if (!self.is_home_of(index) || saved + entries > Batch::memory_room) continue;
    i32* memory = world.memory + critter.memory;
    decision.saved_memory = u16(saved);
    BIOTA_NO_UNROLL
    for (u32 entry = 0; entry < entries; ++entry) batch.memory[saved++] = memory[entry];
    NotingSenses senses{world};
    decide<Rules>(senses, critter, &self, decision.choice);
    senses.describe(critter.slot, spots[index - first], self.direction(), decision);
  }
}

/// A helper's races with the leader are meant, so TSan is told of them.
BIOTA_INLINE void allow_races([[maybe_unused]] bool allows) {
#ifdef __SANITIZE_THREAD__
  (allows ? AnnotateIgnoreReadsBegin : AnnotateIgnoreReadsEnd)("", 0);
#endif
}

template <class Rules>
BIOTA_INLINE void help(const HelpedStep& step) {
  // A leader that has not moved in this long has lost its core, and may need this one.
  constexpr i32 patience = 4096;
  u64 next = step.first_batch;
  for (i32 waited = 0; waited < patience;) {
    const u64 leader_at = max(load_acquire(&step.crew->leader_at), step.first_batch);
    next = max(next, leader_at + least_lead);
    if (next >= step.end_batch()) return;
    if (next >= leader_at + most_lead) {
      spin_pause();
      ++waited;
    } else if (const u64 number = next++; step.claim(number)) {
      Batch& batch = step.crew->batches[number % most_lead];
      allow_races(true);
      decide_batch<Rules>(step, number);
      allow_races(false);
      batch.leader_was_at = leader_at;
      store_release(&batch.state, 2 * number + 1);
      waited = 0;
    }
  }
}

/// Whether a helper has decided the critter's turn in a way that still holds. If it has in another, that is undone.
BIOTA_INLINE bool accept(const HelpedStep& step, u64 number, u32 index) {
  const World& world = step.world;
  Crew& crew = *step.crew;
  const Batch& batch = crew.batches[number % most_lead];
  const Decision& decision = batch.decisions[index % batch_size];
  if (decision.read_count == 0) return false;
  ++crew.decided;
  if (still_holds(decision, crew.log, u16(number - batch.leader_was_at))) return true;
  ++crew.redone;
  const Critter& critter = world.critters[index];
  for (i32 entry = 0; entry < world.free_entries(critter); ++entry)
    world.memory[critter.memory + entry] = batch.memory[decision.saved_memory + entry];
  return false;
}

template <class Rules>
BIOTA_INLINE void take_batch(const HelpedStep& step, u64 number, bool is_helped, Sequence<Rules, ChangeLog>& sequence) {
  const World& world = step.world;
  const Decision* decisions = step.crew->batches[number % most_lead].decisions;
  const Batch& next = step.crew->batches[(number + 1) % most_lead];
  const bool is_next_ready = load_acquire(&next.state) == 2 * (number + 1) + 1;
  for (u32 place = 0; is_helped && place < batch_size; ++place) prefetch_near(decisions + place);
  Choice own_choice{};
  for (u32 index = step.first_turn_of(number), end = step.first_turn_of(number + 1); index < end; ++index) {
    if (is_next_ready) prefetch_near(next.decisions + index % batch_size);
    if (const u32 soon = index + prefetch_lead; soon + prefetch_lead < world.count) {
      prefetch_for_action(world, index);
      const Hex* home = world.hexes + world.critters[soon].slot;
      is_helped ? prefetch_to_write(home + world.strides[home->direction()]) : prefetch_for_rules(world, soon);
    }
    const Critter& critter = world.critters[index];
    Hex* const own = world.hexes + critter.slot;
    if (!own->is_home_of(index)) continue;
    const bool is_decided = is_helped && accept(step, number, index);
    NotingSenses senses{world};
    if (!is_decided) decide<Rules>(senses, critter, own, own_choice);
    sequence.perform(index, own, is_decided ? decisions[index % batch_size].choice : own_choice);
  }
}

template <class Rules>
BIOTA_INLINE void lead(const HelpedStep& step) {
  Crew& crew = *step.crew;
  Sequence<Rules, ChangeLog> sequence(step.world, crew.log);
  for (u64 number = step.first_batch; number < step.end_batch(); ++number) {
    store_release(&crew.leader_at, number);
    crew.log.batch = u16(number);
    const bool is_helped = !step.claim(number);
    while (is_helped && load_acquire(&crew.batches[number % most_lead].state) == 2 * number) spin_pause();
    take_batch(step, number, is_helped, sequence);
  }
  store_release(&crew.leader_at, step.end_batch());
  sequence.finish();
}

/// There is a launch index for each thread. They may run together or one after another, and the first to start leads.
template <class Rules>
BIOTA_INLINE void take_turns_with_helpers(const HelpedStep& step, u64 /*index*/) {
  const u64 started = load_acquire(&step.crew->started);
  const bool leads =
      started < step.first_batch && compare_and_swap(&step.crew->started, started, step.first_batch) == started;
  leads ? lead<Rules>(step) : help<Rules>(step);
}

}  // namespace biota::kernels::critters
