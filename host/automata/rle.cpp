#include "host/automata/rle.hpp"

#include <fmt/format.h>

namespace biota::host::automata {

RleWriter::RleWriter(io::OutputFile& file, const Shape& shape, const BigInt& generation, Corner top_left,
                     std::string_view rule)
    : file_(file), two_states_(shape.fields[0].type == Type::boolean) {
  file.write(fmt::format("#CXRLE Pos={},{} Gen={}\nx = {}, y = {}{}{}\n", top_left.x, top_left.y, generation.text(),
                         shape.x.size, shape.y.size, rule.empty() ? "" : ", rule = ", rule));
}

void RleWriter::add(i32 state, i64 count) {
  if (count == 0) return;
  if (state != state_) flush_run();
  state_ = state;
  length_ += count;
}

void RleWriter::end_rows(i64 count) {
  if (state_ != 0) flush_run();
  length_ = 0;
  row_ends_ += count;
}

std::string RleWriter::symbol() const {
  if (two_states_) return state_ == 0 ? "b" : "o";
  if (state_ == 0) return ".";
  const std::string letter(1, static_cast<char>('A' + (state_ - 1) % 24));
  return state_ <= 24 ? letter : static_cast<char>('p' + (state_ - 25) / 24) + letter;
}

void RleWriter::flush_run() {
  if (length_ == 0) return;
  put(std::exchange(row_ends_, 0), "$");
  put(std::exchange(length_, 0), symbol());
}

void RleWriter::put(i64 count, const std::string& what) {
  constexpr std::size_t line_limit = 69;
  if (count == 0) return;
  const std::string run = count == 1 ? what : std::to_string(count) + what;
  if (line_length_ + run.size() > line_limit) {
    file_.write("\n");
    line_length_ = 0;
  }
  file_.write(run);
  line_length_ += run.size();
}

void write_rle(Rows& engine, const BigInt& generation, io::OutputFile& file, Corner top_left, std::string_view rule) {
  const Shape& shape = engine.shape();
  const RowFormat format(shape);
  const bool two_states = shape.fields[0].type == Type::boolean;
  RleWriter runs(file, shape, generation, top_left, rule);
  for (i64 top = shape.y.size; top > 0; --top) {
    engine.visit_rows(top - 1, top, [&](i64 y, std::span<const u8> row) {
      for (i64 x = 0; x < shape.x.size; ++x) {
        const i64 column = x + shape.x.rim;
        if (two_states && column % 64 == 0 && x + 64 <= shape.x.size && as_values<const u64>(row)[column / 64] == 0) {
          runs.add(0, 64);
          x += 63;
          continue;
        }
        const i32 state = format.value(row, 0, x).as_int();
        if (state < 0 || state > 255) {
          file.fail(fmt::format("RLE holds states from 0 to 255, but the cell [{}, {}] is {}. Use .json or .npz", x, y,
                                state));
        }
        runs.add(state);
      }
    });
    runs.end_rows();
  }
  runs.finish();
}

}  // namespace biota::host::automata
