// Random cells to start from.
#pragma once

#include "host/automata/row_format.hpp"
#include "host/patterns/universe.hpp"

namespace biota::host::patterns {

struct Soup {
  Box box;
  f64 density = 0;
  u64 seed = 0;
  /// Live cells take the states from 1 to this with equal chance.
  int highest_state = 1;
  bool has_two_states = true;

  /// `row` is blank, and as wide as the box.
  void fill_row(i64 y, std::span<u8> row) const;
};

/// `--soup` and `--soup-size`, or nothing.
std::optional<Soup> requested_soup(const model::Request& request, const Universe& universe);

}  // namespace biota::host::patterns
