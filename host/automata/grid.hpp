// An automaton's cells and rim in host memory: what initialisers write, and what the reference runs on.
#pragma once

#include "host/automata/row_format.hpp"
#include "host/system/memory.hpp"
#include "kernels/automata/host_field.hpp"

namespace biota::host::automata {

/// "a grid of 100 x 50 cells".
std::string describe_grid(const Shape& shape);

class Grid {
 public:
  /// Every cell holds the fields' defaults. Throws an Error, before allocating, if memory is short.
  explicit Grid(const Shape& shape);
  /// It keeps only those rows, and as many on each side as the rim is deep. What is written to others is lost.
  Grid(Shape shape, i64 first_row, i64 rows);

  const Shape& shape() const { return shape_; }
  /// What a grid of this shape takes while its ints are narrow.
  static double least_bytes(const Shape& shape);

  /// Coordinates wrap on a cyclic axis. Past the rim a read gives the default, and a write is refused.
  Value get(int field, i64 x, i64 y) const;
  bool set(int field, i64 x, i64 y, Value value);

  /// Rows in RowFormat, with y from -rim.
  void read_row(i64 y, std::span<u8> row) const;
  void write_row(i64 y, std::span<const u8> row);

  /// For compiled initialisers.
  const std::vector<kernels::HostField>& fields() const { return fields_; }
  const kernels::HeldRows& held() const { return held_; }
  void widen(int field);
  void reset_to_defaults();

 private:
  std::span<u8> stored_row(int field, i64 row) const;
  void fill(int field);
  void store(int field, i64 column, i64 row, Value value);

  Shape shape_;
  RowFormat format_;
  kernels::HeldRows held_;
  std::vector<system::Pages> memory_;
  std::vector<kernels::HostField> fields_;
};

}  // namespace biota::host::automata
