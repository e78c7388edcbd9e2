// How the fields of a cell are stored on a device. kernels/automata/geometry.hpp describes the memory itself.
#pragma once

#include <optional>

#include "dsl/cell/range.hpp"

namespace biota::dsl::cell {

struct Encoding {
  /// The field's first bit among the bits of a cell.
  int first_bit = 0;
  int bits = 0;
  bool is_signed = false;
  /// If there is one, a value is stored as its index here. Otherwise it is stored as itself.
  std::vector<Value> codebook;

  /// Nothing, if the codebook lacks the value.
  std::optional<u64> encode(Value value) const;
  /// Nothing, if the code is past the codebook.
  std::optional<Value> decode(u64 code) const;

  friend bool operator==(const Encoding&, const Encoding&) = default;
};

struct Layout {
  enum class Kind { planes, arrays };

  Kind kind = Kind::arrays;
  std::vector<Encoding> fields;
  int cell_bits = 0;
  /// How many ways a plane's rows are interleaved.
  int phases = 1;

  friend bool operator==(const Layout&, const Layout&) = default;
};

/// An int or boolean as itself, in as few bits as hold its range.
Encoding binary_encoding(const Range& range, int first_bit);

/// As few bit planes as hold the ranges. Nothing if a float has too many values, or one that is not finite: only arrays
/// watch for those.
std::optional<Layout> plane_layout(const std::vector<Range>& fields);

/// An array for each field, of the narrowest machine type that holds its range.
Layout array_layout(const std::vector<Range>& fields, Precision precision);

}  // namespace biota::dsl::cell
