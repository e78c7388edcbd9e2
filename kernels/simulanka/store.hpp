// A generation of worlds in device memory, and what a kernel is told.
#pragma once

#include "kernels/interleaved.hpp"
#include "kernels/simulanka/value.hpp"

#ifndef BIOTA_WORLD_LANES
#define BIOTA_WORLD_LANES 1
#endif

namespace biota::kernels::simulanka {

constexpr i32 block_threads = 64;

/// The worlds whose words and arenas are interleaved. It is a warp's worth where a GPU's threads each have a world.
constexpr i32 world_lanes = BIOTA_WORLD_LANES;
template <class T>
using WorldArray = Interleaved<T, world_lanes>;

/// An item of a list, or half of a list's head, or part of a note of a change that waits for the end of the step.
struct alignas(8) Pair {
  i32 first;
  i32 second;
};

/// The first two pairs of an arena stay zero. They are list 0, which is empty.
constexpr i32 arena_start = 2;

struct Header {
  i32 count;
  i32 fitness;
  /// The half of the arena in use starts at `base` and is full up to `top`.
  i32 base;
  i32 top;
  i32 collect_at;
  i32 printed;
  /// The steps that individuals missed by being spawned late.
  i64 missed;
};

/// A world is a column of `stride` words for each property, then any look-up table. Slot 0 of a column is zero, so
/// that a field of 0 reads 0. The individuals follow, and in a crossover the two parents follow them.
struct Store {
  Header* headers;
  i32* words;
  Pair* arenas;
  Value* output;
  i64 world_words;
  i32 capacity;
  i32 stride;
  i32 columns;
  i32 bucket_bits;
  i32 half_arena;
  i32 output_size;

  BIOTA_INLINE i64 arena_size() const { return arena_start + 2 * i64(half_arena); }
  BIOTA_INLINE WorldArray<i32> words_of(u64 world) const { return WorldArray<i32>::among(words, world, world_words); }
  BIOTA_INLINE WorldArray<Pair> arena_of(u64 world) const {
    return WorldArray<Pair>::among(arenas, world, arena_size());
  }
};

/// Why a world stopped. The host makes room and tries the generation again, or has the reference find the fault.
enum class Trouble : u32 { none, individuals, arena, output, allowance, limit, deadline };
constexpr i32 trouble_bits = 3;

/// All that the host learns of a generation, in one copy.
struct Summary {
  /// The index of the first world to stop, in the bits above its Trouble.
  u32 trouble;
  /// Whether any thread has paused at its deadline: see task.hpp.
  u32 has_paused;
  u64 total_fitness;
  u64 updates;
  /// The values that all the worlds have printed.
  u64 printed;
  /// The complement of the best world's sort key, above the complement of its index.
  u64 best;
};

/// Sorting by it puts the fittest first. It is its own inverse.
BIOTA_INLINE u32 sort_key(i32 fitness) { return u32(fitness) ^ 0x7FFFFFFF; }

struct Params {
  Store now;
  Store parents;
  /// The parents, best first.
  const u32* ranks;
  /// For sorting the new generation.
  u64* keys;
  u32* order;
  Summary* summary;
  RandomKey founding_key;
  RandomKey key;
  i64 allowance;
  u32 survivors;
  u32 elite;
  i32 step;
  i32 end_step;

  // For task.hpp.
  u64 thread_cycles;
  /// `frame_bytes` for each index of the launch.
  u8* frames;
  i64 frame_bytes;
  /// The thread that index 0 of the launch is.
  u64 first_thread;
  /// It is the same for the launches that carry on one piece of work, and differs from that of any earlier piece.
  u32 piece;
};

}  // namespace biota::kernels::simulanka
