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

/// The draws of a launch index's passes. On the CPU a few for each pass are made ahead, many at once, since one draw
/// is a long chain of instructions and a loop that waits for each would leave the core idle.
template <i32 draws>
class ChunkDraws {
 public:
  /// `first` is the number of the first draw of the pass at index 0, and `apart` that of the next less it.
  BIOTA_INLINE ChunkDraws(RandomKey key, u64 first, u64 apart, i32 passes) : key_(key), first_(first), apart_(apart) {
    for (i32 draw = 0; are_ahead && draw < draws; ++draw) {
      for (i32 pass = 0; pass < passes; pass += chains * lanes) draw_block(draw, pass);
    }
  }

  BIOTA_INLINE RandomBits at(i32 pass, i32 draw) const {
    if constexpr (are_ahead) return {upper_[draw][pass], lower_[draw][pass]};
    return bits_numbered(first_ + pass * apart_ + draw);
  }

 private:
  static constexpr bool are_ahead = !on_cuda && draws > 0 && draws <= 16;
  static constexpr i32 chains = 8;
  static constexpr i32 lanes = 16;

  BIOTA_INLINE RandomBits bits_numbered(u64 number) const { return draw_bits(key_, u32(number), u32(number >> 32)); }

  BIOTA_INLINE void draw_block(i32 draw, i32 start) {
    const u64 first = first_ + start * apart_ + draw;
    // Nearly always the numbers share their high word, and can be counted in 32 bits.
    if (first >> 32 != (first + chains * lanes * apart_) >> 32) {
      BIOTA_NO_UNROLL
      for (i32 i = 0; i < chains * lanes; ++i) {
        const RandomBits bits = bits_numbered(first + i * apart_);
        upper_[draw][start + i] = bits.first;
        lower_[draw][start + i] = bits.second;
      }
      return;
    }
    for (i32 lane = 0; lane < lanes; ++lane) {
      u32 upper[chains];
      u32 lower[chains];
      BIOTA_UNROLL
      for (i32 i = 0; i < chains; ++i) {
        upper[i] = u32(first) + u32(i * lanes + lane) * u32(apart_);
        lower[i] = u32(first >> 32);
      }
      threefry<draw_rounds>(key_, upper, lower);
      BIOTA_UNROLL
      for (i32 i = 0; i < chains; ++i) {
        upper_[draw][start + i * lanes + lane] = upper[i];
        lower_[draw][start + i * lanes + lane] = lower[i];
      }
    }
  }

  RandomKey key_;
  u64 first_;
  u64 apart_;
  u32 upper_[are_ahead ? draws : 1][are_ahead ? chunk_share : 1];
  u32 lower_[are_ahead ? draws : 1][are_ahead ? chunk_share : 1];
};

/// What one pass runs on. It has the members of InitialiserRun that a nest can use.
template <class AnyMaths, class Draws, class... Fields>
struct PassRun : Fields::One... {
  AnyMaths& maths;
  const f64* numbers;
  const u64* locals;
  const Draws& draws;
  i32 pass;
  i32 drawn = 0;

  BIOTA_INLINE f64 number(i32 place) const { return numbers[place]; }
  BIOTA_INLINE RandomBits draw() { return draws.at(pass, drawn++); }

  template <class Value>
  BIOTA_INLINE Value read(i32 field, Place /*place*/, Value found) const {
    ((found = field == Fields::number ? Value(static_cast<const typename Fields::One&>(*this).value) : found), ...);
    return found;
  }
  template <class Value>
  BIOTA_INLINE void write(i32 field, Place /*place*/, Value given, i32 /*site*/) {
    const auto store = [&]<class Stored>(Stored& value, i32 number) {
      value = field == number ? Stored(given) : value;
    };
    (store(static_cast<typename Fields::One&>(*this).value, Fields::number), ...);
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
  const u64 columns = column - params.first_column;
  const u64 first_draw = params.first_draw + columns * params.draws_per_column + rows * params.draws_per_row;
  const ChunkDraws<Nest::draws> draws(params.key, first_draw, params.draws_per_column, share.end);
  const i32 x = add(params.x_variable, i32(columns));
  const i32 y = add(params.y_variable, i32(rows));

  struct Chunk : Fields... {
  } cells;
  const auto run_passes = [&]<class AnyMaths>(AnyMaths& maths) {
    (static_cast<Fields&>(cells).load(params, share), ...);
    for (i32 i = share.begin; i < share.end; ++i) {
      PassRun<AnyMaths, ChunkDraws<Nest::draws>, Fields...> run{
          {static_cast<Fields&>(cells).values[on_cuda ? 0 : i]}..., maths, numbers, locals, draws, i};
      Nest::pass(run, add(x, i), y);
      ((static_cast<Fields&>(cells).values[on_cuda ? 0 : i] = static_cast<typename Fields::One&>(run).value), ...);
    }
  };
  VectorMaths quick;
  const Maths careful;
  if constexpr (!on_cuda) run_passes(quick);
  if (on_cuda || quick.met_rare_case != 0) run_passes(careful);
  (static_cast<Fields&>(cells).store(params, share), ...);
}

}  // namespace biota::kernels
