// What the host asks of a critter world: its statistics, as the sums of segments, and the hexes of its critters.
#pragma once

#include "kernels/atomic.hpp"
#include "kernels/critters/state.hpp"
#include "kernels/ordered_sum.hpp"

namespace biota::kernels::critters {

/// `genomes` counts where the sorted digests change.
enum class Quantity : i32 { population, energy, food, genomes };

struct Count {
  World world;
  Quantity quantity;
  i64 items;
  u64* digests;
  i64* segment_sums;
};

/// A dead critter's digest is 0.
BIOTA_INLINE void list_genomes(const Count& count, u64 index) {
  const World& world = count.world;
  const Critter& critter = world.critters[index];
  const Attributes& own = critter.attributes;
  count.digests[index] =
      world.is_alive(u32(index))
          ? genome_digest(world.programs[critter.program].digest, own.memsize, own.defense, own.offense) | 1
          : 0;
}

BIOTA_INLINE i64 quantity_at(const Count& count, u32 item) {
  const World& world = count.world;
  if (count.quantity == Quantity::food) return world.hexes[item].food;
  if (count.quantity == Quantity::genomes)
    return count.digests[item] != (item == 0 ? 0 : count.digests[item - 1]) ? 1 : 0;
  if (!world.is_alive(item)) return 0;
  return count.quantity == Quantity::energy ? world.hexes[world.critters[item].slot].energy : 1;
}

BIOTA_INLINE void sum_quantity(const Count& count, u64 index) {
  const i64 segment = i64(index / team_size);
  const i64 first = segment * sum_segment_size;
  const auto item = [&](i32 i) { return quantity_at(count, u32(first + i)); };
  sum_segment(index, i32(min(sum_segment_size, count.items - first)), item, count.segment_sums + segment);
}

/// The traits whose means are measured.
enum Trait : i32 { size_trait, offense_trait, defense_trait, memory_trait, rules_trait, trait_count };

struct TraitCount {
  /// Those of one launch index. It adds to the sums once for them all.
  static constexpr u32 critters_per_index = 32;

  World world;
  /// The sum of each Trait over the living, and then the head count of each species.
  u64* sums;
};

BIOTA_INLINE void sum_traits(const TraitCount& count, u64 index) {
  const World& world = count.world;
  u64 sums[trait_count] = {};
  const u32 first = u32(index) * TraitCount::critters_per_index;
  BIOTA_NO_UNROLL
  for (u32 place = first; place < min(first + TraitCount::critters_per_index, world.count); ++place) {
    if (!world.is_alive(place)) continue;
    const Critter& critter = world.critters[place];
    sums[size_trait] += world.hexes[critter.slot].size();
    sums[offense_trait] += critter.attributes.offense;
    sums[defense_trait] += critter.attributes.defense;
    sums[memory_trait] += critter.attributes.memsize;
    sums[rules_trait] += world.programs[critter.program].rule_count;
    atomic_add(count.sums + trait_count + critter.species, 1);
  }
  BIOTA_UNROLL
  for (i32 trait = 0; trait < trait_count; ++trait) atomic_add(count.sums + trait, sums[trait]);
}

struct Gathering {
  World world;
  u32 first;
  Hex* hexes;
};

BIOTA_INLINE void gather_hexes(const Gathering& gathering, u64 index) {
  gathering.hexes[index] = gathering.world.hexes[gathering.world.critters[gathering.first + index].slot];
}

}  // namespace biota::kernels::critters
