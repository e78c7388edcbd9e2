// Runs each genome through a task's tests.
#pragma once

#include "kernels/evolu/machine.hpp"

namespace biota::kernels::evolu {

constexpr i32 block_threads = 64;
constexpr i32 perfect_score = 1'000'000;

// What a step loses, in units of its weight, for each expected output that is not sent, for each of the first two
// that are sent unexpected, and for any difference at all. A miss costs most, so that silence is never the safe guess.
constexpr i32 miss_cost = 5;
constexpr i32 extra_cost = 4;
constexpr i32 most_extras = 2;
constexpr i32 inexact_cost = 1;

/// A test starts with a step of `start_signal`.
struct Step {
  u64 expected_set;
  i32 signal;
  i32 first_expected;
  i32 expected_count;
  i32 weight;
};

/// Rows of `stride` bytes.
struct Genomes {
  u8* bytes;
  i32* lengths;
  i64 stride;

  BIOTA_INLINE u8* row(u64 index) const { return bytes + index * stride; }
};

struct ScoreParams {
  Alphabet alphabet;
  Genomes genomes;
  const Step* steps;
  const u8* expected;
  i32 step_count;
  /// How many steps give each input.
  const i32* steps_of_input;
  i64* scores;
  /// If not null: the steps that each got wrong, with step s at bit 63 - s mod 64.
  u64* failures;
  /// For a trace of genome 0: each step's outputs, and then 255.
  u8* heard;
  // The rest is for a GPU, which takes the genomes a piece at a time, from `first`. Each array is for one piece.
  u64 first;
  /// A Workspace for each warp to decode in, and one to run in.
  u8* decoded;
  u8* workspaces;
  Outline* outlines;
  /// A key for each genome by which to sort them, and then their places in that order.
  u64* weights;
  u32* order;
};

template <i32 capacity>
BIOTA_INLINE Machine<capacity> machine_among(u8* workspaces, u64 index) {
  return Machine<capacity>(
      {workspaces + index / team_size * team_size * Workspace::bytes_of_thread(capacity), u32(index % team_size)});
}

constexpr u8 end_of_step = 255;

struct Examiner {
  const u8* expected;
  i32 expected_count;
  i32 count = 0;
  u64 set = 0;
  bool in_order = true;

  BIOTA_INLINE void hear(u8 output) {
    in_order &= count < expected_count && expected[count] == output;
    set |= u64(1) << output;
    ++count;
  }
};

BIOTA_INLINE i32 count_signals(u64 set) { return count_ones(u32(set)) + count_ones(u32(set >> 32)); }

template <i32 capacity>
BIOTA_INLINE void examine(const ScoreParams& params, Machine<capacity>& machine, u64 index) {
  i64 loss = 0;
  u64 failures = 0;
  for (i32 i = 0; i < params.step_count; ++i) {
    const Step& step = params.steps[i];
    if (step.signal == start_signal) machine.reset();
    Examiner examiner{params.expected + step.first_expected, step.expected_count};
    machine.pass(step.signal, examiner);
    const bool exact = both(examiner.in_order, examiner.count == step.expected_count);
    failures |= u64(!exact) << (63 - i % 64);
    loss += i64(step.weight) * (miss_cost * count_signals(step.expected_set & ~examiner.set) +
                                extra_cost * min(count_signals(examiner.set & ~step.expected_set), most_extras) +
                                inexact_cost * i32(!exact));
  }
  if (params.failures != nullptr) params.failures[index] = failures;
  params.scores[index] = max<i64>(perfect_score - loss, 0);
}

/// For the CPU, whose machine works on its stack.
template <i32 capacity>
BIOTA_INLINE void score(const ScoreParams& params, u64 index) {
  alignas(8) u8 workspace[Workspace::bytes_of_thread(capacity)];
  Machine<capacity> machine({workspace, 0});
  machine.decode(params.alphabet, params.genomes.row(index), params.genomes.lengths[index]);
  examine(params, machine, index);
}

// A GPU's warp takes as long as its slowest lane. So genomes are decoded by one launch, sorted by what they will cost
// with the dearest first, and run by another.

template <i32 capacity>
BIOTA_INLINE void decode(const ScoreParams& params, u64 place) {
  const u64 index = params.first + place;
  Machine<capacity> machine = machine_among<capacity>(params.decoded, place);
  machine.decode(params.alphabet, params.genomes.row(index), params.genomes.lengths[index]);
  u64 cost = 0;
  for (i32 signal = 0; signal < params.alphabet.inputs; ++signal)
    cost += u64(params.steps_of_input[signal]) * machine.cost_of_pass(signal);
  params.outlines[place] = machine.outline();
  params.weights[place] = ~cost;
  params.order[place] = u32(place);
}

/// The rules are copied first, so that the lanes of a warp have theirs interleaved.
template <i32 capacity>
BIOTA_INLINE void score_decoded(const ScoreParams& params, u64 rank) {
  const u32 place = params.order[rank];
  Machine<capacity> machine = machine_among<capacity>(params.workspaces, rank);
  machine.copy(machine_among<capacity>(params.decoded, place), params.outlines[place]);
  examine(params, machine, params.first + place);
}

struct Recorder {
  u8* next;

  BIOTA_INLINE void hear(u8 output) { *next++ = output; }
};

template <i32 capacity>
BIOTA_INLINE void trace(const ScoreParams& params, u64 /*index*/) {
  alignas(8) u8 on_stack[on_cuda ? 1 : Workspace::bytes_of_thread(capacity)];
  Machine<capacity> machine({on_cuda ? params.workspaces : on_stack, 0});
  machine.decode(params.alphabet, params.genomes.row(0), params.genomes.lengths[0]);
  Recorder recorder{params.heard};
  for (i32 i = 0; i < params.step_count; ++i) {
    if (params.steps[i].signal == start_signal) machine.reset();
    machine.pass(params.steps[i].signal, recorder);
    recorder.hear(end_of_step);
  }
}

}  // namespace biota::kernels::evolu
