// The kernels of a generation. `Model` is generated from a program: see dsl/simulanka/emit.cpp.
// A phase that ends in `_each` has a thread to an individual, and any other a thread to a world.
#pragma once

#include "kernels/atomic.hpp"
#include "kernels/simulanka/world.hpp"

namespace biota::kernels::simulanka {

constexpr i32 block_threads = 64;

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
    const RandomKey key = moment_key(params.key, index, Moment::mutation);
    for (i32 slot = 1; slot <= world.count && !world.failed(); ++slot) {
      Model::mutation(world, slot, Draws(key, slot), params.allowance);
      tidy(world);
    }
    finish(params, index, world);
  }

  static BIOTA_INLINE void step(const Params& params, u64 index) {
    if (halted(params)) return;
    World world = open(params.now, index);
    for (i32 step = params.step; step < params.end_step && !world.failed(); ++step) {
      if (Model::routine_looks_up) world.index_positions();
      run_routines(world, moment_key(params.key, index, Moment::first_step, step), params.allowance);
      if (Model::routine_spawns) params.now.headers[index].missed += i64(world.admit()) * (step + 1);
      tidy(world);
    }
    finish(params, index, world);
  }

  static BIOTA_INLINE void score(const Params& params, u64 index) {
    if (halted(params)) return;
    World world = open(params.now, index);
    if (Model::fitness_looks_up) world.index_positions();
    const RandomKey key = moment_key(params.key, index, Moment::fitness);
    for (i32 slot = 1; slot <= world.count && !world.failed(); ++slot) {
      world.at(fitness_property, slot) = Model::fitness(world, slot, Draws(key, slot), params.allowance);
      tidy(world);
    }
    finish(params, index, world);
  }

  static BIOTA_INLINE void index_positions(const Params& params, u64 index) {
    if (!halted(params)) open(params.now, index).index_positions();
  }

  static BIOTA_INLINE void mutate_each(const Params& params, u64 thread) {
    Seat seat(params, thread);
    if (seat.is_idle || seat.index < params.elite) return;
    Model::mutation(seat.world, seat.slot, seat.draws(params, Moment::mutation, 0), params.allowance);
    report(params, seat.index, seat.world);
  }

  static BIOTA_INLINE void step_each(const Params& params, u64 thread) {
    Seat seat(params, thread);
    if (seat.is_idle) return;
    Model::prepare(seat.world, seat.slot);
    Model::routine(seat.world, seat.slot, seat.draws(params, Moment::first_step, params.step), params.allowance);
    report(params, seat.index, seat.world);
  }

  static BIOTA_INLINE void settle_each(const Params& params, u64 thread) {
    Seat seat(params, thread);
    if (!seat.is_idle) Model::settle(seat.world, seat.slot);
  }

  static BIOTA_INLINE void score_each(const Params& params, u64 thread) {
    Seat seat(params, thread);
    if (seat.is_idle) return;
    seat.world.at(fitness_property, seat.slot) =
        Model::fitness(seat.world, seat.slot, seat.draws(params, Moment::fitness, 0), params.allowance);
    report(params, seat.index, seat.world);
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
  /// The individual that a thread runs.
  struct Seat {
    BIOTA_INLINE Seat(const Params& params, u64 thread)
        : index(thread / params.now.capacity),
          slot(i32(thread - index * params.now.capacity) + 1),
          world(open(params.now, index)),
          is_idle(slot > world.count || halted(params)) {}

    BIOTA_INLINE Draws draws(const Params& params, Moment moment, i32 step) const {
      return Draws(moment_key(params.key, index, moment, step), slot);
    }

    u64 index;
    i32 slot;
    World world;
    bool is_idle;
  };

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

  static BIOTA_INLINE void run_routines(World& world, RandomKey key, i64 allowance) {
    constexpr bool has_views = Model::snapshot && Model::uses_arena;
    for (i32 slot = 1; slot <= world.count && !world.failed(); ++slot) {
      Model::prepare(world, slot);
      if (has_views) world.lists.open_view();
      Model::routine(world, slot, Draws(key, slot), allowance);
      if (has_views) world.lists.close_view();
    }
    for (i32 slot = 1; slot <= world.count; ++slot) Model::settle(world, slot);
    if (has_views) world.land();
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
