// A rectangle of values that has been read from a file, kept as compactly as the file had it.
#pragma once

#include <string>
#include <vector>

#include "kernels/platform.hpp"

namespace biota::host::io {

struct Array {
  /// How a number is stored. The kinds are NumPy's: 'b' boolean, 'i' signed, 'u' unsigned and 'f' float.
  struct Element {
    char kind = 'f';
    int size = 8;
    bool is_big_endian = false;
  };

  /// Empty if the file gives it none.
  std::string name;
  i64 rows = 0;
  i64 columns = 0;
  Element element;
  bool is_column_major = false;
  std::string bytes;
  /// For an array that has text among its numbers: the text of each value that has one, by its place in `bytes`.
  std::vector<std::string> texts;

  /// Only a 64-bit integer past 2^53 is rounded.
  f64 number(i64 row, i64 column) const;
  /// Empty for a number.
  std::string_view text(i64 row, i64 column) const;

  /// These fill an array of the default element, row by row.
  void append(f64 number);
  void append(std::string text);
};

}  // namespace biota::host::io
