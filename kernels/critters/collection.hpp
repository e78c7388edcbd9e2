// Reclaims the programs and memory of the dead, by copying those of the living to fresh heaps in three launches.
// Equal programs that arose apart become one.
#pragma once

#include "kernels/atomic.hpp"
#include "kernels/critters/state.hpp"

namespace biota::kernels::critters {

struct Collection {
  World world;
  /// An open-addressed set of programs, empty to begin with. Its size is a power of two, and more than the critters.
  u32* table;
  u32 table_size;
  Program* next_programs;
  i32* next_memory;
};

BIOTA_INLINE void find_live_programs(const Collection& collection, u64 index) {
  const World& world = collection.world;
  if (!world.is_alive(u32(index))) return;
  u32& own = world.critters[index].program;
  const Program& program = world.programs[own];
  for (u32 probe = u32(program.digest);; ++probe) {
    const u32 found = compare_and_swap(collection.table + (probe & (collection.table_size - 1)), 0, own);
    if (found == 0 || found == own) return;
    if (world.programs[found].digest == program.digest && same_genes(world.programs[found].genes(), program.genes())) {
      own = found;
      return;
    }
  }
}

BIOTA_INLINE void move_programs(const Collection& collection, u64 place) {
  if (collection.table[place] == 0) return;
  Program* const program = collection.world.programs + collection.table[place];
  const u32 units = program->units();
  program->moved_to = u32(atomic_add(&collection.world.tally->program_units, units));
  const auto* from = reinterpret_cast<const u8*>(program);
  auto* to = reinterpret_cast<u8*>(collection.next_programs + program->moved_to);
  for (u32 byte = 0; byte < units * sizeof(Program); ++byte) to[byte] = from[byte];
}

BIOTA_INLINE void move_critters(const Collection& collection, u64 index) {
  const World& world = collection.world;
  Critter& critter = world.critters[index];
  if (!world.is_alive(u32(index))) {
    critter.program = 0;
    return;
  }
  critter.program = world.programs[critter.program].moved_to;
  const u64 entries = world.free_entries(critter);
  const u64 memory = atomic_add(&world.tally->memory_entries, entries);
  for (u64 i = 0; i < entries; ++i) collection.next_memory[memory + i] = world.memory[critter.memory + i];
  critter.memory = u32(memory);
}

}  // namespace biota::kernels::critters
