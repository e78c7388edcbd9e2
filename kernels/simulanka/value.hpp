// Simulanka's values, and the numbers that are part of what a program means.
#pragma once

#include "kernels/arithmetic.hpp"
#include "kernels/random.hpp"

namespace biota::kernels::simulanka {

/// A `column` is `environment[x]`.
enum class Kind : i32 { integer, boolean, string, list, individual, environment, column };

/// Zero bits are always the int 0, so where the kind is known the bits alone hold "one of that kind, or 0".
/// False and true are 1 and 2. Strings, individuals and columns count from 1.
struct alignas(8) Value {
  i32 bits;
  Kind kind;
};

BIOTA_INLINE Value box(i32 bits, Kind kind) { return {bits, bits != 0 ? kind : Kind::integer}; }
BIOTA_INLINE i32 only(Value value, Kind kind) { return value.kind == kind ? value.bits : 0; }

/// The properties that everyone has, and their columns. `birth` is the species' number, which no program can change.
constexpr i32 birth_property = 0;
constexpr i32 x_property = 1;
constexpr i32 y_property = 2;
constexpr i32 fitness_property = 3;
constexpr i32 species_property = 4;

constexpr i32 max_individuals = 1 << 22;
constexpr i32 max_list_length = 1'000'000;
/// Lists and their items, in the making of one world.
constexpr i32 max_inherited = 1 << 24;
constexpr i32 max_printed_items = 1 << 16;
constexpr i32 max_printed_depth = 16;

// What these take from the allowance of a run of a block, in turns of a `while`.
constexpr i32 list_cost = 8;
constexpr i32 push_cost = 3;
constexpr i32 print_cost = 64;
constexpr i32 for_turns_per_cost = 4;

/// In a crossover, a parent is the child's number with 1 or 2 in the bits from here up.
constexpr i32 parent_shift = 28;
constexpr i32 child_bits = (1 << parent_shift) - 1;

/// Step s of a generation is `first_step` + s.
enum class Moment : u32 { spawn, crossover, mutation, fitness, visualize, first_step };

BIOTA_INLINE RandomKey moment_key(RandomKey generation, u64 world, Moment moment, i32 step = 0) {
  return derive_key(generation, world << 32 | (u32(moment) + u32(step)));
}

BIOTA_INLINE i32 distance(i32 dx, i32 dy) { return i32(min(sqrt(f64(dx) * dx + f64(dy) * dy), 2147483647.0)); }

}  // namespace biota::kernels::simulanka
