// Sums of many weighted bits, by carry-save adders arranged so that neighbouring cells share them.
#pragma once

#include "dsl/cell/table.hpp"

namespace biota::dsl::cell {

/// An int or boolean as 32 signals, lowest first.
using Word = std::array<Signal, 32>;

/// A constant plus weighted signals, modulo 2^32.
class BitSum {
 public:
  void add(u32 constant) { constant_ += constant; }
  void add(Signal signal, u32 weight);

  Word to_word(Circuit& circuit) const;

  /// For a small sum: a table over the adders' last few bits. It saves resolving their carries, since whatever
  /// tests the sum can as well test those bits. Nothing if there are more than a few.
  std::optional<Table> to_table(Circuit& circuit) const;

 private:
  /// Column i holds the signals of weight 2^i.
  using Columns = std::array<std::vector<Signal>, 32>;

  struct Compressed {
    /// At most two signals in each.
    Columns columns;
    /// Signals that were put in, and must be taken off the total again.
    std::vector<std::pair<Signal, u32>> surplus;
  };

  Compressed compress(Circuit& circuit) const;

  Columns columns_;
  u32 constant_ = 0;
};

}  // namespace biota::dsl::cell
