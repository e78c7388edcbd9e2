// Gives the step's children their rules and memory, a thread to a child.
//
// Both come from heaps that only grow between collections. If one runs out the child is left waiting, the host
// enlarges it, and the kernel runs again. Its random numbers are the same, so no result depends on that.
#pragma once

#include "kernels/atomic.hpp"
#include "kernels/critters/mutation.hpp"
#include "kernels/critters/program_heap.hpp"
#include "kernels/critters/state.hpp"

namespace biota::kernels::critters {

/// Calls `visit(rule)` for each rule of a child of these two.
template <class Visit>
BIOTA_INLINE void for_each_inherited_rule(const Program& own, const Program& mate, Draws draws, const Visit& visit) {
  const i32 count = draws.coin() ? mate.rule_count : own.rule_count;
  const Gene* own_rule = own.genes() + 1;
  const Gene* mate_rule = mate.genes() + 1;
  for (i32 i = 0; i < count; ++i) {
    visit(i >= own.rule_count || (i < mate.rule_count && draws.coin()) ? mate_rule : own_rule);
    if (i < own.rule_count) own_rule += own_rule->size;
    if (i < mate.rule_count) mate_rule += mate_rule->size;
  }
}

/// Null if the heap is full. A mix too large to be a genome is dropped, like such a mutation.
BIOTA_INLINE const Gene* cross(const World& world, const Program& own, const Program& mate, const Draws& draws) {
  i32 size = 1;
  for_each_inherited_rule(own, mate, draws, [&](const Gene* rule) { size += rule->size; });
  if (size > max_nodes) return own.genes();
  auto* const genes = reinterpret_cast<Gene*>(allocate_units(world, Program::gene_units(size)));
  if (genes == nullptr) return nullptr;
  Gene* next = genes;
  *next++ = {Kind::program, u16(size), 0};
  for_each_inherited_rule(own, mate, draws, [&](const Gene* rule) {
    for (i32 i = 0; i < rule->size; ++i) *next++ = rule[i];
  });
  return genes;
}

/// Null if the heap is full.
BIOTA_INLINE const Gene* mutate(const World& world, const Gene* genes, Draws& draws) {
  const Splice splice = Mutator(genes, draws, world.laws.dialect).choose();
  const i32 size = genes[0].size + splice.growth();
  if (size > max_nodes) return genes;
  auto* const mutant = reinterpret_cast<Gene*>(allocate_units(world, Program::gene_units(size)));
  if (mutant == nullptr) return nullptr;
  splice.apply(genes, mutant);
  const bool makes_mate = !world.laws.dialect.has_mate && count_of(Kind::mate, mutant) > count_of(Kind::mate, genes);
  return makes_mate || is_too_deep(mutant) ? genes : mutant;
}

/// A parent's own program, if the child's rules are the same. Null if the heap is full.
BIOTA_INLINE const Program* program_of_child(const World& world, const Birth& birth, const Program& own) {
  const Program& mate = birth.mate_program != 0 ? world.programs[birth.mate_program] : own;
  const Gene* genes = &mate == &own ? own.genes() : cross(world, own, mate, Draws(world.keys.crossover, birth.parent));
  Draws draws(world.keys.mutation, birth.parent);
  for (i32 i = 0; i < birth.rule_mutations && genes != nullptr; ++i) genes = mutate(world, genes, draws);
  if (genes == nullptr) return nullptr;
  if (genes == own.genes() || same_genes(genes, own.genes())) return &own;
  if (same_genes(genes, mate.genes())) return &mate;

  const u32 units = Program::working_units(genes[0].size);
  Program* const program = allocate_units(world, units);
  if (program == nullptr) return nullptr;
  program->compile(genes, world.laws.dialect);
  free_working_units(world, program, units);
  return program;
}

BIOTA_INLINE void breed(const World& world, u64 number) {
  Birth& birth = world.births[number];
  const u32 index = u32(world.count - world.tally->births + number);
  if (birth.done || !world.is_alive(index)) return;
  Critter& child = world.critters[index];
  const u64 entries = world.free_entries(child);
  const u64 memory = atomic_add(&world.tally->memory_entries, entries);
  const Program* program = program_of_child(world, birth, world.programs[child.program]);
  if (program == nullptr || memory + entries > world.memory_capacity) return;
  for (u64 i = 0; i < entries; ++i) world.memory[memory + i] = 0;
  child.memory = u32(memory);
  if (program->digest != world.programs[child.program].digest) {
    child.fired = 0;
    birth.is_mutant = true;
  }
  child.program = u32(program - world.programs);
  birth.done = true;
}

}  // namespace biota::kernels::critters
