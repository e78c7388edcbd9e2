// The bytecode that critters run.
//
// The machine has an array of *cells*: copies of the first entries of memory, a zero, an accumulator, and temporaries.
// An instruction takes a cell and a constant, and leaves its result in the accumulator. It ends with a range test and a
// jump, so comparing a sensor with a constant is one instruction.
#pragma once

#include "kernels/critters/genome.hpp"

namespace biota::kernels::critters {

/// Entries of memory below this are in the cell of the same number.
constexpr i32 entries_in_cells = 32;
constexpr i32 zero_cell = entries_in_cells;
constexpr i32 accumulator = zero_cell + 1;
constexpr i32 first_temporary = accumulator + 1;
constexpr i32 cell_count = first_temporary + max_depth;

/// No sensor gives less for a critter.
constexpr i32 least_appearance = 1000;

// The opcodes, as lists for the interpreters to expand. Here x is an instruction's source cell, and k its operand.
// clang-format off

/// Those that give a result, which may be tested.
#define BIOTA_VALUE_OPCODES(X)                                                                                  \
  /* x with k. `digits` divides by the low half of k, and takes that modulo the high half. */                   \
  X(add) X(multiply) X(divide) X(modulo) X(digits)                                                              \
  /* Cell k with x. `cell_compare` gives -1, 0 or 1. */                                                         \
  X(cell_add) X(cell_subtract) X(cell_multiply) X(cell_divide) X(cell_modulo) X(cell_compare)                   \
  /* Entry k, entry x, and the pass number. `pass_against` is only for a comparison with k. */                  \
  X(read_at) X(read) X(pass) X(pass_against)                                                                    \
  /* Two sensors of k and one of x. Then the same as glances, which give `least_appearance` for any critter. */ \
  X(nearby_at) X(ahead_near) X(nearby) X(glance_nearby_at) X(glance_ahead_near) X(glance_nearby)                \
  /* `random` draws below x + k. */                                                                             \
  X(ahead) X(own_looks) X(smell) X(random)

/// `save` puts x in cell k. The others put x + `low` in free entry k, in the posture, or in the entry that cell k names.
#define BIOTA_STORE_OPCODES(X) X(save) X(write_at) X(write_posture) X(write)

/// `act` takes action k with argument x, and `end_pass` starts the next pass at `jump`.
///
/// `heading` is the first instruction, and is not run. It says that the program names k free entries among the cells,
/// and uses `low` cells. Its `count` has a bit for each of the first 32 rules that has no action.
#define BIOTA_CONTROL_OPCODES(X) X(act) X(end_pass) X(no_rule) X(heading)

#define BIOTA_OPCODES(X) BIOTA_VALUE_OPCODES(X) BIOTA_STORE_OPCODES(X) BIOTA_CONTROL_OPCODES(X)

#define BIOTA_ENUMERATOR(name) name,
enum class Opcode : u8 { BIOTA_OPCODES(BIOTA_ENUMERATOR) };
#undef BIOTA_ENUMERATOR
// clang-format on

BIOTA_INLINE bool is_between_cells(Opcode opcode) {
  return opcode >= Opcode::cell_add && opcode <= Opcode::cell_compare;
}

/// Goes on to `jump` if its result is one of the `count` values from `low` upward, going round past the highest int.
/// `act` and `end_pass` have their rule's number in `low`.
struct alignas(16) Instruction {
  Opcode opcode;
  u8 source;
  u16 jump;
  i32 operand;
  i32 low;
  u32 count;

  BIOTA_INLINE bool jumps_on(i32 result) const { return u32(result) - u32(low) < count; }
};

BIOTA_INLINE constexpr i32 most_instructions(i32 genes) { return 2 * genes + 1; }

}  // namespace biota::kernels::critters
