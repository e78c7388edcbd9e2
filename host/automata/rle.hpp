// The run-length format of the Life community.
#pragma once

#include "base/big_int.hpp"
#include "host/automata/rows.hpp"
#include "host/io/output_file.hpp"

namespace biota::host::automata {

/// Joins equal symbols into runs. Empty cells at a row's end and empty rows at the pattern's end are left out.
class RleWriter {
 public:
  /// It writes the header. The shape has the size and the one field.
  RleWriter(io::OutputFile& file, const Shape& shape, const BigInt& generation, Corner top_left, std::string_view rule);

  void add(i32 state, i64 count = 1);
  void end_rows(i64 count = 1);
  void finish() { file_.write("!\n"); }

 private:
  std::string symbol() const;
  void flush_run();
  void put(i64 count, const std::string& what);

  io::OutputFile& file_;
  bool two_states_;
  i32 state_ = 0;
  i64 length_ = 0;
  i64 row_ends_ = 0;
  std::size_t line_length_ = 0;
};

/// Writes the first field, top row first. Its values must be from 0 to 255.
void write_rle(Rows& engine, const BigInt& generation, io::OutputFile& file, Corner top_left = {},
               std::string_view rule = "");

}  // namespace biota::host::automata
