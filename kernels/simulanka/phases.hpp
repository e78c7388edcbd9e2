// The kernels of a generation. `Model` is generated from a program: see dsl/simulanka/emit.cpp.
// A phase that ends in `_each` has a thread to a work item, and any other a thread to a world. A work item is one
// individual, or on the CPU a SIMD group of them.
#pragma once

#include "kernels/atomic.hpp"
#include "kernels/simulanka/world.hpp"

namespace biota::kernels::simulanka {

template <class Model>
class Phases {
 public:
  static BIOTA_INLINE void found(const Params& params, u64 index) {
    if (halted(params)) return;
    World world = fresh_world(params, index);
    if (Model::spawn_looks_up) world.index_positions();
    Model::spawn(world, 0, Draws(moment_key(params.founding_key, index, Moment::spawn), 0), params.allowance);
    if (Model::uses_arena && !world.failed()) collect(world, -1);
    // The first generation founds its worlds anew, and their output has been shown.
    if (params.survivors != 0) world.printed = 0;
    finish(params, index, world);
  }

  static BIOTA_INLINE void breed(const Params& params, u64 index) {
    if (halted(params)) return;
    const World first = open(params.parents, params.ranks[u32(index) % params.survivors]);
    World world = fresh_world(params, index);
    world.count = first.count;
    for (i32 slot = 1; slot <= world.count; ++slot) Model::inherit(world, slot, first, slot);
    world.lists.plan_collection();
    if (Model::crosses && index >= params.survivors) {
      const World second = open(params.parents, params.ranks[u32(index + 1) % params.survivors]);
      cross(params, index, world, first, second);
    }
    finish(params, index, world);
  }

  static BIOTA_INLINE void mutate(const Params& params, u64 index) {
    if (halted(params) || index < params.elite) return;
    World world = open(params.now, index);
    if (Model::mutation_looks_up) world.index_positions();
    mutate_range<true>(world, range_of(params, index, Moment::mutation, 0, 1, world.count));
    finish(params, index, world);
  }

  static BIOTA_INLINE void step(const Params& params, u64 index) {
    if (halted(params)) return;
    World world = open(params.now, index);
    for (i32 step = params.step; step < params.end_step && !world.failed(); ++step) {
      if (Model::routine_looks_up) world.index_positions();
      constexpr bool has_views = Model::snapshot && Model::uses_arena;
      run_routines<has_views>(world, range_of(params, index, Moment::first_step, step, 1, world.count));
      for (i32 slot = 1; slot <= world.count; ++slot) Model::settle(world, slot);
      if (has_views) world.land();
      if (Model::routine_spawns) params.now.headers[index].missed += i64(world.admit()) * (step + 1);
      tidy(world);
    }
    finish(params, index, world);
  }

  static BIOTA_INLINE void score(const Params& params, u64 index) {
    if (halted(params)) return;
    World world = open(params.now, index);
    if (Model::fitness_looks_up) world.index_positions();
    score_range<true>(world, range_of(params, index, Moment::fitness, 0, 1, world.count));
    finish(params, index, world);
  }

  static BIOTA_INLINE void index_positions(const Params& params, u64 index) {
    if (!halted(params)) open(params.now, index).index_positions();
  }

  static BIOTA_INLINE void mutate_each(const Params& params, u64 thread) {
    WorkItem item(params, thread);
    if (item.is_idle || item.index < params.elite) return;
    mutate_range<false>(item.world, item.range(params, Moment::mutation, 0));
    report(params, item.index, item.world);
  }

  static BIOTA_INLINE void step_each(const Params& params, u64 thread) {
    WorkItem item(params, thread);
    if (item.is_idle) return;
    run_routines<false>(item.world, item.range(params, Moment::first_step, params.step));
    report(params, item.index, item.world);
  }

  static BIOTA_INLINE void settle_each(const Params& params, u64 thread) {
    WorkItem item(params, thread);
    for (i32 slot = item.first; slot <= item.last && !item.is_idle; ++slot) Model::settle(item.world, slot);
  }

  static BIOTA_INLINE void score_each(const Params& params, u64 thread) {
    WorkItem item(params, thread);
    if (item.is_idle) return;
    score_range<false>(item.world, item.range(params, Moment::fitness, 0));
    report(params, item.index, item.world);
  }

  static BIOTA_INLINE void rank(const Params& params, u64 index) {
    if (halted(params)) return;
    const World world = open(params.now, index);
    i32 best = world.at(fitness_property, min(world.count, 1));
    for (i32 slot = 2; slot <= world.count; ++slot) best = max(best, world.at(fitness_property, slot));
    params.now.headers[index].fitness = best;
    params.keys[index] = u32(best) ^ 0x7FFFFFFF;
    params.order[index] = u32(index);
    params.scores[index] = best;
    params.updates[index] = i64(world.count) * params.end_step - params.now.headers[index].missed;
  }

 private:
  struct WorkItem {
    BIOTA_INLINE WorkItem(const Params& params, u64 thread)
        : index(thread / items_of(params)),
          world(open(params.now, index)),
          first(i32(thread - index * items_of(params)) * Model::item_size + 1),
          last(Model::item_size == 1 ? first : min(first + Model::item_size - 1, world.count)),
          is_idle(first > world.count || halted(params)) {}

    static BIOTA_INLINE i32 items_of(const Params& params) {
      return i32(ceil_divide(params.now.capacity, Model::item_size));
    }
    BIOTA_INLINE SlotRange range(const Params& params, Moment moment, i32 step) const {
      return range_of(params, index, moment, step, first, last);
    }

    u64 index;
    World world;
    i32 first;
    i32 last;
    bool is_idle;
  };

  static BIOTA_INLINE SlotRange range_of(const Params& params, u64 index, Moment moment, i32 step, i32 first,
                                         i32 last) {
    return {first, last, moment_key(params.key, index, moment, step), params.allowance};
  }

  static BIOTA_INLINE bool halted(const Params& params) { return peek(params.trouble) != 0; }
  static BIOTA_INLINE World open(const Store& store, u64 index) { return World(store, index, store.headers[index]); }

  static BIOTA_INLINE World fresh_world(const Params& params, u64 index) {
    params.now.headers[index] = {0, 0, arena_start, arena_start, arena_start, 0, 0};
    return open(params.now, index);
  }

  static BIOTA_INLINE void report(const Params& params, u64 index, const World& world) {
    if (world.failed()) compare_and_swap(params.trouble, 0, u32(index) << trouble_bits | u32(world.lists.trouble()));
  }

  static BIOTA_INLINE void finish(const Params& params, u64 index, const World& world) {
    Header& header = params.now.headers[index];
    header.count = world.count;
    header.printed = world.printed;
    world.lists.save(header);
    report(params, index, world);
  }

  static BIOTA_BULKY void collect(World& world, i32 mask) {
    world.lists.start_collection();
    for (i32 slot = 1; slot <= world.count; ++slot) Model::keep(world, slot, mask);
    world.lists.end_collection(mask);
  }

  static BIOTA_INLINE void tidy(World& world) {
    if (Model::uses_arena && world.lists.wants_collection() && !world.failed()) collect(world, -1);
  }

  // In each of these, SIMD groups take what they can. Only a thread that has the whole world may collect its lists.

  template <bool has_world>
  static BIOTA_INLINE void mutate_range(World& world, const SlotRange& range) {
    for (i32 slot = Model::mutation_vectorised(world, range); slot <= range.last && !world.failed(); ++slot) {
      Model::mutation(world, slot, Draws(range.key, slot), range.allowance);
      if (has_world) tidy(world);
    }
  }

  template <bool has_world>
  static BIOTA_INLINE void score_range(World& world, const SlotRange& range) {
    for (i32 slot = Model::fitness_vectorised(world, range); slot <= range.last && !world.failed(); ++slot) {
      world.at(fitness_property, slot) = Model::fitness(world, slot, Draws(range.key, slot), range.allowance);
      if (has_world) tidy(world);
    }
  }

  template <bool has_views>
  static BIOTA_INLINE void run_routines(World& world, const SlotRange& range) {
    for (i32 slot = range.first; slot <= range.last; ++slot) Model::prepare(world, slot);
    for (i32 slot = Model::routine_vectorised(world, range); slot <= range.last && !world.failed(); ++slot) {
      if (has_views) world.lists.open_view();
      Model::routine(world, slot, Draws(range.key, slot), range.allowance);
      if (has_views) world.lists.close_view();
    }
  }

  static BIOTA_INLINE void cross(const Params& params, u64 index, World& world, const World& first,
                                 const World& second) {
    if (Model::crossover_looks_up) world.index_positions();
    const RandomKey key = moment_key(params.key, index, Moment::crossover);
    for (i32 slot = 1; slot <= min(first.count, second.count) && !world.failed(); ++slot) {
      Model::inherit(world, world.count + 1, first, slot);
      Model::inherit(world, world.count + 2, second, slot);
      world.at(fitness_property, world.count + 1) = first.at(fitness_property, slot);
      world.at(fitness_property, world.count + 2) = second.at(fitness_property, slot);
      Model::crossover(world, slot, Draws(key, slot), params.allowance);
      tidy(world);
    }
    if (Model::stores_individuals && !world.failed()) collect(world, child_bits);
  }
};

}  // namespace biota::kernels::simulanka
