// A generation of worlds in device memory, and what a kernel is told.
#pragma once

#include "kernels/simulanka/value.hpp"

namespace biota::kernels::simulanka {

constexpr i32 block_threads = 64;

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
};

/// Why a world stopped. The host makes room and tries the generation again, or has the reference find the fault.
enum class Trouble : u32 { none, individuals, arena, output, allowance, limit };
constexpr i32 trouble_bits = 3;

struct Params {
  Store now;
  Store parents;
  /// The parents, best first.
  const u32* ranks;
  /// For sorting and summing the new generation.
  u64* keys;
  u32* order;
  i64* scores;
  i64* updates;
  /// The index of the first world to stop, in the bits above its Trouble.
  u32* trouble;
  RandomKey founding_key;
  RandomKey key;
  i64 allowance;
  u32 survivors;
  u32 elite;
  i32 step;
  i32 end_step;
};

}  // namespace biota::kernels::simulanka
