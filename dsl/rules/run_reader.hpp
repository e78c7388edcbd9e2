// Run-length encoded cells, as RLE and MCell files have them.
#pragma once

#include "dsl/rules/pattern.hpp"

namespace biota::dsl::rules {

/// Reads runs, which may be split over lines anywhere. A run is an optional count and a state; '$' ends a row.
class RunReader {
 public:
  /// States 1 to 24 are A to X. A higher one has a letter before that: from p in RLE, and from a in MCell.
  RunReader(const TextLines& lines, Pattern& pattern, char first_prefix)
      : lines_(lines), pattern_(pattern), first_prefix_(first_prefix) {}

  /// Gives what follows the '!' that ends the runs, if the text has that.
  std::optional<std::string_view> read(std::string_view text);
  /// Throws a SourceError if the runs end in the middle of one.
  void finish();

  /// Up to the last that has a run.
  i64 rows() const { return rows_; }

 private:
  void read_symbol(std::string_view symbol);
  void read_digit(std::string_view digit);
  i64 take_count();
  void put(int state, std::string_view where);
  /// A prefix that no state follows is a state itself.
  void put_lone_prefix();

  const TextLines& lines_;
  Pattern& pattern_;
  char first_prefix_;
  i64 x_ = 0;
  i64 y_ = 0;
  i64 rows_ = 0;
  i64 count_ = 0;
  /// The last digit of the count and the prefix that wait for a state. Empty if there is none.
  std::string_view digit_;
  std::string_view prefix_;
};

}  // namespace biota::dsl::rules
