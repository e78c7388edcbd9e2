// Runs the passes of an initialiser's nest in parallel: see dsl/hipster/nest.hpp.
//
// A Nest is generated. Its `pass(run, x_variable, y_variable)` is the very code that the serial initialiser has, over a
// `run` that holds one cell. On CUDA a thread takes a cell. On the CPU a chunk of a row is unpacked into arrays, so
// that the compiler can vectorise the loop over it.
#pragma once

#include "kernels/atomic.hpp"
#include "kernels/automata/initialiser.hpp"
#include "kernels/warp.hpp"

#ifdef __CUDACC_RTC__
#define BIOTA_FLATTEN BIOTA_INLINE
#else
#define BIOTA_FLATTEN __attribute__((flatten))
#endif

namespace biota::kernels {

constexpr i32 chunk_columns = nest_chunk(on_cuda);
/// That one launch index has.
constexpr i32 chunk_share = chunk_columns / team_size;

/// The cells that a launch index has, from `column` on. Those from `begin` to `end` - 1 of them are in the nest.
struct ChunkShare {
  i64 row;
  i64 column;
  i32 begin;
  i32 end;
};

/// One field of those cells. `Value` is u32 for a boolean.
template <i32 field_number, class Value>
struct NestField {
  static constexpr i32 number = field_number;
  static constexpr bool is_boolean = Value(-1) > 0;

  struct One {
    Value value;
  };

  Value values[chunk_share];

  BIOTA_INLINE void load(const NestParams& params, const ChunkShare& share) {
    const HostField field = params.fields[number];
    const u8* row = field.rows + share.row * field.row_bytes;
    for (Value& value : values) value = 0;
    if (params.is_blank) return;
    if constexpr (is_boolean) {
      // Whole words are stored again, so the cells beside the nest's are needed too.
      const u32* words = reinterpret_cast<const u32*>(row) + share.column / 32;
      if constexpr (on_cuda) values[0] = words[0] >> share.column % 32 & 1;
      for (i32 word = 0; !on_cuda && 32 * word < share.end; ++word) {
        for (i32 bit = 0; bit < 32; ++bit) values[32 * word + bit] = words[word] >> bit & 1;
      }
    } else if (sizeof(Value) == 4 && field.narrow) {
      for (i32 i = share.begin; i < share.end; ++i)
        values[i] = Value(reinterpret_cast<const i8*>(row)[share.column + i]);
    } else {
      for (i32 i = share.begin; i < share.end; ++i) values[i] = reinterpret_cast<const Value*>(row)[share.column + i];
    }
  }

  BIOTA_INLINE void store(const NestParams& params, const ChunkShare& share) const {
    const HostField field = params.fields[number];
    u8* row = field.rows + share.row * field.row_bytes;
    if constexpr (is_boolean) {
      store_bits(reinterpret_cast<u32*>(row) + share.column / 32, share);
    } else if (sizeof(Value) == 4 && field.narrow) {
      u32 lost = 0;
      for (i32 i = share.begin; i < share.end; ++i) {
        row[share.column + i] = u8(i32(values[i]));
        lost |= (u32(i32(values[i])) + 128) >> 8;
      }
      if (lost != 0) store_alike(params.overflowed, number + 1);
    } else {
      for (i32 i = share.begin; i < share.end; ++i) reinterpret_cast<Value*>(row)[share.column + i] = values[i];
    }
  }

 private:
  BIOTA_INLINE void store_bits(u32* words, const ChunkShare& share) const {
    if constexpr (on_cuda) {
      const u32 bits = lanes_where(values[0] != 0);
      if (share.column % 32 == 0) words[0] = bits;
    } else {
      for (i32 word = 0; 32 * word < share.end; ++word) {
        u32 bits = 0;
        for (i32 bit = 0; bit < 32; ++bit) bits |= u32(values[32 * word + bit]) << bit;
        words[word] = bits;
      }
    }
  }
};

/// What one pass runs on. It has the members of InitialiserRun that a nest can use.
template <class... Fields>
struct PassRun : Fields::One... {
  const f64* numbers;
  const u64* locals;
  RandomKey key;
  u64 next_draw;

  BIOTA_INLINE f64 number(i32 place) const { return numbers[place]; }
  BIOTA_INLINE RandomBits draw() {
    const u64 own = next_draw++;
    return draw_bits(key, u32(own), u32(own >> 32));
  }

  template <class Value>
  BIOTA_INLINE Value read(i32 field, Place /*place*/, Value found) const {
    ((found = field == Fields::number ? Value(Fields::One::value) : found), ...);
    return found;
  }
  template <class Value>
  BIOTA_INLINE void write(i32 field, Place /*place*/, Value given, i32 /*site*/) {
    ((Fields::One::value = field == Fields::number ? decltype(Fields::One::value)(given) : Fields::One::value), ...);
  }
};

template <class Nest, class... Fields>
BIOTA_FLATTEN void run_nest(const NestParams& params, u64 index) {
  const u32 chunk = u32(index / team_size % params.chunks_in_row);
  const i64 rows = i64(index / team_size / params.chunks_in_row);
  const i64 column = (params.first_column & -32) + i64(chunk) * chunk_columns + i64(index % team_size);
  const auto within = [&](i64 edge) { return i32(clamp<i64>(edge - column, 0, chunk_share)); };
  const ChunkShare share{params.first_row + rows, column, within(params.first_column), within(params.end_column)};

  // As copies, these are seen to be the same in every pass.
  f64 numbers[Nest::numbers + 1];
  u64 locals[NestCall::most_locals];
  BIOTA_UNROLL
  for (i32 i = 0; i < Nest::numbers; ++i) numbers[i] = params.numbers[i];
  BIOTA_UNROLL
  for (i32 i = 0; i < NestCall::most_locals; ++i) locals[i] = params.locals[i];
  const RandomKey key = params.key;
  const u64 columns = column - params.first_column;
  const u64 draws_per_column = params.draws_per_column;
  const u64 first_draw = params.first_draw + columns * draws_per_column + rows * params.draws_per_row;
  const i32 x = add(params.x_variable, i32(columns));
  const i32 y = add(params.y_variable, i32(rows));

  struct Chunk : Fields... {
  } cells;
  (cells.Fields::load(params, share), ...);
  for (i32 i = share.begin; i < share.end; ++i) {
    PassRun<Fields...> run{
        {cells.Fields::values[on_cuda ? 0 : i]}..., numbers, locals, key, first_draw + i * draws_per_column};
    Nest::pass(run, add(x, i), y);
    ((cells.Fields::values[on_cuda ? 0 : i] = run.Fields::One::value), ...);
  }
  (cells.Fields::store(params, share), ...);
}

}  // namespace biota::kernels
