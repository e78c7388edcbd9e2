// A critter world in device memory.
//
// All that one critter can see or change of another is in the hex where it stands. So a turn is nothing but reads and
// writes of hexes, which is what lets turns be tried in parallel. The rest of a critter is in a list, in turn order.
#pragma once

#include "kernels/critters/chance.hpp"
#include "kernels/critters/compiler.hpp"
#include "kernels/critters/ground_planes.hpp"

namespace biota::kernels::critters {

constexpr i32 block_threads = 128;

struct alignas(16) Hex {
  /// The low bits of `who` are the occupant's place in the list plus one, or 0.
  static constexpr u32 index_bits = (1U << 28) - 1;
  /// The occupant chose `mate` in its latest turn, and found no partner.
  static constexpr u32 courting = 1U << 28;
  /// Only within a parallel step: the occupant is the child of the critter named, by budding or by mating.
  static constexpr u32 newborn = 1U << 29;
  static constexpr u32 by_mating = 1U << 30;
  static constexpr u32 rock = 1U << 31;

  u32 who;
  /// From the lowest bits: direction in 3, posture in 7, tag in 7 and size in 15.
  u32 body;
  /// With no critter here: what a sensor reports, so that looking at the ground takes no arithmetic.
  i32 energy;
  i32 food;

  static BIOTA_INLINE i32 sight_of_food(i32 amount) { return -amount - i32(amount > 0); }
  static BIOTA_INLINE Hex of_ground(i32 amount) { return {0, 0, sight_of_food(amount), amount}; }
  static BIOTA_INLINE Hex of_rock(const Laws& laws) { return {rock, 0, laws.rock_value, 0}; }

  static BIOTA_INLINE u32 body_of(i32 size, i32 tag, i32 posture, i32 direction) {
    return u32(size) << 17 | u32(tag) << 10 | u32(posture) << 3 | u32(direction);
  }

  BIOTA_INLINE bool has_critter() const { return body != 0; }
  BIOTA_INLINE u32 index() const { return (who & index_bits) - 1; }
  BIOTA_INLINE bool is_home_of(u32 place) const { return (who & ~courting) == place + 1; }
  BIOTA_INLINE i32 direction() const { return i32(body & 7); }
  BIOTA_INLINE i32 posture() const { return i32(body >> 3 & 127); }
  BIOTA_INLINE i32 tag() const { return i32(body >> 10 & 127); }
  BIOTA_INLINE i32 size() const { return i32(body >> 17); }

  /// Not for a rock. `amount` may be negative, down to all that is here.
  BIOTA_INLINE void add_food(i64 amount) {
    food = i32(min<i64>(food + amount, max_food));
    if (!has_critter()) energy = sight_of_food(food);
  }

  BIOTA_INLINE bool looks_like(const Hex& other) const { return body == other.body && food == other.food; }
  BIOTA_INLINE bool equals(const Hex& other) const {
    return looks_like(other) && who == other.who && energy == other.energy;
  }
};

struct Attributes {
  i32 memsize;
  i32 defense;
  i32 offense;

  BIOTA_INLINE bool equals(const Attributes& other) const {
    return memsize == other.memsize && defense == other.defense && offense == other.offense;
  }
};

/// A dead critter can stay in the list until the next step. It is known by its hex no longer naming it.
struct Critter {
  u64 id;
  u32 slot;
  /// Offsets in the heap of programs and among the general entries of memory.
  u32 program;
  u32 memory;
  Attributes attributes;
  u32 species;
  /// The number of the rule that last fired, or -1.
  i16 last_rule;
  /// Which of the genomes that were put into the world it is descended from.
  u16 founder;
  /// The `rule_bit` of each rule that has fired in it, or in the forebears from which it has its rules unchanged.
  u64 fired;
};

/// The heap of programs is counted in units of 16 bytes. A program is this header, its code, and then its genes.
/// Critters share a program wherever they can, and it never changes.
struct alignas(16) Program {
  u64 digest;
  /// While garbage is collected: its offset in the new heap.
  u32 moved_to;
  u16 rule_count;
  u16 instruction_count;

  static BIOTA_INLINE constexpr u32 gene_units(i32 genes) { return u32(genes + 1) / 2; }
  /// The size of a program, with the working space that compiling it needs.
  static BIOTA_INLINE constexpr u32 working_units(i32 genes) { return 1 + most_instructions(genes) + genes + 1; }

  BIOTA_INLINE const Instruction* code() const { return reinterpret_cast<const Instruction*>(this + 1); }
  BIOTA_INLINE const Gene* genes() const { return reinterpret_cast<const Gene*>(this + 1 + instruction_count); }
  BIOTA_INLINE u32 units() const { return 1 + instruction_count + gene_units(genes()->size); }

  /// Fills in all of it, from genes that lie elsewhere.
  BIOTA_INLINE void compile(const Gene* source, Dialect dialect) {
    auto* instructions = reinterpret_cast<Instruction*>(this + 1);
    auto* notes = reinterpret_cast<Note*>(instructions + most_instructions(source->size));
    instruction_count = u16(Compiler(source, dialect, notes, instructions).run());
    auto* own_genes = reinterpret_cast<Gene*>(instructions + instruction_count);
    for (i32 i = 0; i < source->size; ++i) own_genes[i] = source[i];
    rule_count = u16(child_count(source, 0));
    digest = digest_of(source);
    moved_to = 0;
  }
};
static_assert(sizeof(Program) == 16 && sizeof(Instruction) == 16 && sizeof(Note) == 16 && sizeof(Gene) == 8);

/// A child that has its hex and its attributes, and waits for its rules and memory.
struct Birth {
  u64 parent;
  /// 0 for a bud. The child's own `program` is its parent's for now.
  u32 mate_program;
  u16 rule_mutations;
  bool done;
  /// Its rules or attributes are not those of the parent whose turn it was.
  bool is_mutant;
};

/// What a critter that somebody controls does, in place of running its rules.
struct Order {
  u64 critter;
  Kind action;
  i32 argument;
};

/// What the host reads back. The step's births follow it in memory, so that one copy brings both.
struct alignas(16) Tally {
  /// The length of the list, and how many at its end were born in the latest step.
  u64 critters;
  u64 births;
  /// How much of each heap has been asked for. If that is more than its capacity, an allocation has failed.
  u64 program_units;
  u64 memory_entries;
  /// Places in the list whose critter was dead when its turn came, since the world was opened.
  u64 missed_turns;
  /// Those of them that were alive when the step began.
  u64 forestalled_turns;
  /// Of parallel turns: the outcomes that changed, and the turns that were tried again, since the world was opened.
  u64 changes;
  u64 retries;
  /// The latest time, on this step's clock, at which an outcome changed.
  u32 changed_at;
  /// Of turns in order: how many a launch had taken when it stopped at its deadline, or 0, and the survivors of those.
  u32 turns_taken;
  u32 survivors;
};

/// Threads that count actions add to different rows, so that few wait for one another.
constexpr u32 action_stripes = 32;
constexpr u32 action_stripe_size = 16;

struct World {
  Laws laws;
  Map map;
  /// `map.stride` of each direction, twice round.
  i32 strides[12];
  StepKeys keys;
  Hex* hexes;
  GroundPlanes planes;
  Critter* critters;
  u32 count;
  u64 next_id;
  Program* programs;
  u64 program_capacity;
  i32* memory;
  u64 memory_capacity;
  Birth* births;
  Tally* tally;
  const Order* orders;
  u32 order_count;
  /// Null, or `action_stripes` rows of counts, by `action_number`.
  u64* action_counts;
  /// For a Deadline.
  u64 thread_cycles;

  BIOTA_INLINE bool is_alive(u32 index) const { return hexes[critters[index].slot].is_home_of(index); }
  BIOTA_INLINE i32 free_entries(const Critter& critter) const {
    return critter.attributes.memsize - laws.dialect.first_free_entry();
  }
};

}  // namespace biota::kernels::critters
