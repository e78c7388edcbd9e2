#include "host/automata/lane_rows.hpp"

#include <array>

#include "host/automata/row_codec.hpp"

namespace biota::host::automata {
namespace {

/// Bit j of word i becomes bit i of word j.
void transpose(std::array<u64, 64>& words) {
  u64 mask = 0xFFFFFFFF;
  for (int half = 32; half > 0; half /= 2, mask ^= mask << half) {
    for (int block = 0; block < 64; block += 2 * half) {
      for (int i = block; i < block + half; ++i) {
        const u64 swapped = (words[i] >> half ^ words[i + half]) & mask;
        words[i] ^= swapped << half;
        words[i + half] ^= swapped;
      }
    }
  }
}

struct Strided {
  u64* first;
  i64 stride;
  i64 count;
};

void move_square(bool forward, Strided from, Strided to) {
  if (!forward) std::swap(from, to);
  std::array<u64, 64> square{};
  for (i64 i = 0; i < from.count; ++i) square[i] = from.first[i * from.stride];
  transpose(square);
  for (i64 i = 0; i < to.count; ++i) to.first[i * to.stride] = square[i];
}

}  // namespace

void LaneRows::reset(const Shape& shape, i64 runs) {
  shape_ = &shape;
  row_bytes_ = RowFormat(shape).bytes();
  count_ = runs;
  bytes_.assign(runs * run_bytes(), 0);
}

/// It takes 64 runs and 64 columns at a time.
void LaneRows::exchange(const Lanes& lanes, std::span<u64> buffer, bool into_lanes) {
  const Shape& shape = *shape_;
  const i64 planes = lanes.layout.cell_bits;
  const i64 line_words = kernels::ceil_divide(shape.x.with_rim(), 64);
  RowCodec codec(shape, lanes.layout, {.margin_x = shape.x.rim, .columns = 64 * line_words});
  std::vector<u64> lines(64 * planes * line_words);
  const auto code_rows = [&](i64 first_run, i64 y) {
    for (i64 i = 0; i < std::min<i64>(64, count_ - first_run); ++i) {
      const std::span<u8> stored(reinterpret_cast<u8*>(&lines[i * planes * line_words]),
                                 sizeof(u64) * planes * line_words);
      into_lanes ? codec.encode(row(first_run + i, y), stored) : codec.decode(stored, row(first_run + i, y));
    }
  };
  const i64 stride = planes * lanes.words;
  for (i64 first_run = 0; first_run < count_; first_run += 64) {
    for (i64 y = -shape.y.rim; y < shape.y.size + shape.y.rim; ++y) {
      if (into_lanes) code_rows(first_run, y);
      for (i64 word = 0; word < planes * line_words; ++word) {
        const i64 column = word % line_words * 64;
        u64* cells = &buffer[lanes.grid.place(column - shape.x.rim, y) * stride + word / line_words * lanes.words +
                             first_run / 64];
        move_square(into_lanes, {&lines[word], planes * line_words, 64},
                    {cells, stride, std::min<i64>(64, shape.x.with_rim() - column)});
      }
      if (!into_lanes) code_rows(first_run, y);
    }
  }
}

}  // namespace biota::host::automata
