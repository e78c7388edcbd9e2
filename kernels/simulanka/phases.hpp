// The kernels of a generation. `Model` is generated from a program: see dsl/simulanka/emit.cpp.
// A phase that ends in `_each` has a thread to a work item, and any other a thread to a world. A work item is one
// individual, or on the CPU a SIMD group of them. task.hpp explains the form of the loops.
#pragma once

#include "kernels/simulanka/task.hpp"

namespace biota::kernels::simulanka {

template <class Model>
class Phases {
  using Task = simulanka::Task<Model::at_deadline>;

 public:
  static BIOTA_INLINE void found(const Params& params, u64 index) {
    WholeWorld own(params, index, true);
    if (own.is_idle) return;
    Task& task = own.task;
    World& world = own.world;
    if (Model::spawn_looks_up) index_positions(task, world);
    if (task.runs_block())
      Model::spawn(task, world, 0, Draws(moment_key(params.founding_key, own.index, Moment::spawn), 0),
                   params.allowance);
    if (Model::uses_arena) collect_if(task, world, true, -1);
    // The first generation founds its worlds anew, and their output has been shown.
    if (params.survivors != 0 && task.is_live()) world.printed = 0;
    own.finish(params);
  }

  static BIOTA_INLINE void breed(const Params& params, u64 index) {
    WholeWorld own(params, index, true);
    if (own.is_idle) return;
    Task& task = own.task;
    World& world = own.world;
    const World first = open(params.parents, params.ranks[u32(own.index) % params.survivors]);
    world.count = first.count;
    for (i32 slot = task.enter(Loop::inheriting, 1); task.goes_on(Loop::inheriting, slot, slot <= world.count); ++slot)
      Model::inherit(world, slot, first, slot);
    if (task.is_live()) world.lists.plan_collection();
    if (Model::crosses && own.index >= params.survivors) {
      const World second = open(params.parents, params.ranks[u32(own.index + 1) % params.survivors]);
      cross(params, own, first, second);
    }
    own.finish(params);
  }

  static BIOTA_INLINE void mutate(const Params& params, u64 index) {
    WholeWorld own(params, index, false);
    if (own.is_idle || own.index < params.elite) return;
    if (Model::mutation_looks_up) index_positions(own.task, own.world);
    mutate_range<true>(own.task, own.world, own.range(params, Moment::mutation, 0));
    own.finish(params);
  }

  static BIOTA_INLINE void step(const Params& params, u64 index) {
    WholeWorld own(params, index, false);
    if (own.is_idle) return;
    Task& task = own.task;
    World& world = own.world;
    for (i32 step = task.enter(Loop::steps, params.step);
         task.goes_on(Loop::steps, step, step < params.end_step && !world.failed()); ++step) {
      if (Model::routine_looks_up) index_positions(task, world);
      constexpr bool has_views = Model::snapshot && Model::uses_arena;
      run_routines<has_views>(task, world, own.range(params, Moment::first_step, step));
      for (i32 slot = task.enter(Loop::settling, 1); task.goes_on(Loop::settling, slot, slot <= world.count); ++slot)
        Model::settle(world, slot);
      while (has_views && task.goes_on(Loop::landing_lists, 0, world.lists.has_lists_to_land()))
        world.lists.land_list();
      while (has_views && task.goes_on(Loop::landing_writes, 0, world.lists.has_writes_to_land())) world.land_write();
      if (Model::routine_spawns && task.is_live())
        params.now.headers[own.index].missed += i64(world.admit()) * (step + 1);
      tidy(task, world);
    }
    own.finish(params);
  }

  static BIOTA_INLINE void score(const Params& params, u64 index) {
    WholeWorld own(params, index, false);
    if (own.is_idle) return;
    if (Model::fitness_looks_up) index_positions(own.task, own.world);
    score_range<true>(own.task, own.world, own.range(params, Moment::fitness, 0));
    own.finish(params);
  }

  /// A thread clears its share of its world's look-up table.
  static BIOTA_INLINE void clear_each(const Params& params, u64 index) {
    const WorkItem item(params, index);
    const i32 buckets = item.world.bucket_count(true);
    const i32 share = i32(ceil_divide(buckets, WorkItem::items_of(params)));
    const i32 first = (item.first - 1) / Model::item_size * share;
    for (i32 place = first; place < min(first + share, buckets); ++place) item.world.bucket_at(place, true) = 0;
  }

  static BIOTA_INLINE void enter_each(const Params& params, u64 index) {
    const WorkItem item(params, index);
    for (i32 slot = item.first; slot <= item.last && !item.is_idle; ++slot) item.world.enter(slot);
  }

  static BIOTA_INLINE void mutate_each(const Params& params, u64 index) {
    WorkItem item(params, index);
    Task task(params, index);
    if (item.is_idle || item.index < params.elite || task.has_finished()) return;
    mutate_range<false>(task, item.world, item.range(params, Moment::mutation, 0));
    item.finish(params, task);
  }

  static BIOTA_INLINE void step_each(const Params& params, u64 index) {
    WorkItem item(params, index);
    Task task(params, index);
    if (item.is_idle || task.has_finished()) return;
    run_routines<false>(task, item.world, item.range(params, Moment::first_step, params.step));
    item.finish(params, task);
  }

  static BIOTA_INLINE void settle_each(const Params& params, u64 index) {
    WorkItem item(params, index);
    for (i32 slot = item.first; slot <= item.last && !item.is_idle; ++slot) Model::settle(item.world, slot);
  }

  static BIOTA_INLINE void score_each(const Params& params, u64 index) {
    WorkItem item(params, index);
    Task task(params, index);
    if (item.is_idle || task.has_finished()) return;
    score_range<false>(task, item.world, item.range(params, Moment::fitness, 0));
    item.finish(params, task);
  }

  static BIOTA_INLINE void rank(const Params& params, u64 index) {
    WholeWorld own(params, index, false);
    if (own.is_idle) return;
    Task& task = own.task;
    const World& world = own.world;
    Header& header = params.now.headers[own.index];
    i32 best = task.is_live() ? world.at(fitness_property, min(world.count, 1)) : header.fitness;
    for (i32 slot = task.enter(Loop::individuals, 2); task.goes_on(Loop::individuals, slot, slot <= world.count);
         ++slot)
      best = max(best, world.at(fitness_property, slot));
    header.fitness = best;
    if (!own.finish(params)) return;

    params.keys[own.index] = sort_key(best);
    params.order[own.index] = u32(own.index);
    Summary& summary = *params.summary;
    atomic_add(&summary.total_fitness, u64(i64(best)));
    atomic_add(&summary.updates, u64(i64(world.count) * params.end_step - header.missed));
    if (world.printed > 0) atomic_add(&summary.printed, u64(world.printed));
    atomic_max(&summary.best, ~(u64(sort_key(best)) << 32 | own.index));
  }

 private:
  /// A thread that has a world to itself.
  struct WholeWorld {
    BIOTA_INLINE WholeWorld(const Params& params, u64 launch_index, bool is_new)
        : index(params.first_thread + launch_index),
          task(params, launch_index),
          is_idle(halted(params) || task.has_finished()),
          world(task.resumed_or(World(params.now, index, is_new ? empty_header() : params.now.headers[index]))) {
      if (is_new && !is_idle) params.now.headers[index].missed = 0;
    }

    static BIOTA_INLINE Header empty_header() { return {0, 0, arena_start, arena_start, arena_start, 0, 0}; }

    BIOTA_INLINE SlotRange range(const Params& params, Moment moment, i32 step) const {
      return {1, world.count, moment_key(params.key, index, moment, step), params.allowance};
    }

    /// False if it has paused.
    BIOTA_INLINE bool finish(const Params& params) {
      if (!task.end(world)) return false;
      Header& header = params.now.headers[index];
      header.count = world.count;
      header.printed = world.printed;
      world.lists.save(header);
      report(params, index, world);
      return true;
    }

    u64 index;
    Task task;
    bool is_idle;
    World world;
  };

  /// Adjacent threads have adjacent individuals, or where worlds are interleaved, the same one of adjacent worlds.
  struct WorkItem {
    BIOTA_INLINE WorkItem(const Params& params, u64 launch_index)
        : WorkItem(params, (params.first_thread + launch_index) / world_lanes,
                   (params.first_thread + launch_index) % world_lanes) {}

    BIOTA_INLINE WorkItem(const Params& params, u64 row, u64 lane)
        : index(row / items_of(params) * world_lanes + lane),
          world(params.now, index, params.now.headers[index]),
          first(i32(row - index / world_lanes * items_of(params)) * Model::item_size + 1),
          last(Model::item_size == 1 ? first : min(first + Model::item_size - 1, world.count)),
          is_idle(first > world.count || halted(params)) {}

    static BIOTA_INLINE i32 items_of(const Params& params) {
      return i32(ceil_divide(params.now.capacity, Model::item_size));
    }
    BIOTA_INLINE SlotRange range(const Params& params, Moment moment, i32 step) const {
      return {first, last, moment_key(params.key, index, moment, step), params.allowance};
    }
    BIOTA_INLINE void finish(const Params& params, const Task& task) {
      if (task.end(world)) report(params, index, world);
    }

    u64 index;
    World world;
    i32 first;
    i32 last;
    bool is_idle;
  };

  static BIOTA_INLINE bool halted(const Params& params) { return peek(&params.summary->trouble) != 0; }
  static BIOTA_INLINE World open(const Store& store, u64 index) { return World(store, index, store.headers[index]); }

  static BIOTA_INLINE void report(const Params& params, u64 index, const World& world) {
    if (world.failed())
      compare_and_swap(&params.summary->trouble, 0, u32(index) << trouble_bits | u32(world.lists.trouble()));
  }

  static BIOTA_INLINE void index_positions(Task& task, const World& world) {
    for (i32 place = task.enter(Loop::clearing, 0);
         task.goes_on(Loop::clearing, place, place < world.bucket_count(false)); ++place)
      world.bucket_at(place, false) = 0;
    for (i32 slot = task.enter(Loop::linking, 1); task.goes_on(Loop::linking, slot, slot <= world.count); ++slot)
      world.link(slot);
  }

  static BIOTA_BULKY void collect(Task& task, World& world, i32 mask) {
    Arena& lists = world.lists;
    if (task.is_live()) lists.start_collection();
    for (i32 slot = task.enter(Loop::keeping_roots, 1); task.goes_on(Loop::keeping_roots, slot, slot <= world.count);
         ++slot)
      Model::keep(world, slot, mask);
    for (i32 list = task.enter(Loop::keeping_lists, lists.first_list());
         task.goes_on(Loop::keeping_lists, list, list < lists.top()); list = lists.list_after(list))
      lists.keep_items(list, mask);
    if (task.is_live()) lists.plan_collection();
  }

  static BIOTA_INLINE void collect_if(Task& task, World& world, bool is_wanted, i32 mask) {
    const bool was_collecting = task.returns_to(Loop::keeping_roots) || task.returns_to(Loop::keeping_lists);
    if (was_collecting || (task.is_live() && is_wanted && !world.failed())) collect(task, world, mask);
  }

  static BIOTA_INLINE void tidy(Task& task, World& world) {
    if (Model::uses_arena) collect_if(task, world, world.lists.wants_collection(), -1);
  }

  static BIOTA_INLINE bool runs(Task& task, const World& world, i32 slot, i32 last) {
    return task.goes_on(Loop::individuals, slot, slot <= last && !world.failed());
  }

  // In each of these, SIMD groups take what they can. Only a thread that has the whole world may collect its lists.

  template <bool has_world>
  static BIOTA_INLINE void mutate_range(Task& task, World& world, const SlotRange& range) {
    for (i32 slot = task.enter(Loop::individuals, Model::mutation_vectorised(world, range));
         runs(task, world, slot, range.last); ++slot) {
      if (task.runs_block()) Model::mutation(task, world, slot, Draws(range.key, slot), range.allowance);
      if (has_world) tidy(task, world);
    }
  }

  template <bool has_world>
  static BIOTA_INLINE void score_range(Task& task, World& world, const SlotRange& range) {
    for (i32 slot = task.enter(Loop::individuals, Model::fitness_vectorised(world, range));
         runs(task, world, slot, range.last); ++slot) {
      if (task.runs_block()) {
        const i32 fitness = Model::fitness(task, world, slot, Draws(range.key, slot), range.allowance);
        if (task.is_live()) world.at(fitness_property, slot) = fitness;
      }
      if (has_world) tidy(task, world);
    }
  }

  template <bool has_views>
  static BIOTA_INLINE void run_routines(Task& task, World& world, const SlotRange& range) {
    for (i32 slot = task.enter(Loop::preparing, range.first); task.goes_on(Loop::preparing, slot, slot <= range.last);
         ++slot)
      Model::prepare(world, slot);
    for (i32 slot = task.enter(Loop::individuals, Model::routine_vectorised(world, range));
         runs(task, world, slot, range.last); ++slot) {
      if (has_views && task.is_live()) world.lists.open_view();
      Model::routine(task, world, slot, Draws(range.key, slot), range.allowance);
      if (has_views && task.is_live()) world.lists.close_view();
    }
  }

  static BIOTA_INLINE void cross(const Params& params, WholeWorld& own, const World& first, const World& second) {
    Task& task = own.task;
    World& world = own.world;
    if (Model::crossover_looks_up) index_positions(task, world);
    const RandomKey key = moment_key(params.key, own.index, Moment::crossover);
    for (i32 slot = task.enter(Loop::individuals, 1); runs(task, world, slot, min(first.count, second.count)); ++slot) {
      if (task.is_live()) {
        Model::inherit(world, world.count + 1, first, slot);
        Model::inherit(world, world.count + 2, second, slot);
        world.at(fitness_property, world.count + 1) = first.at(fitness_property, slot);
        world.at(fitness_property, world.count + 2) = second.at(fitness_property, slot);
      }
      if (task.runs_block()) Model::crossover(task, world, slot, Draws(key, slot), params.allowance);
      tidy(task, world);
    }
    if (Model::stores_individuals) collect_if(task, world, true, child_bits);
  }
};

}  // namespace biota::kernels::simulanka
