// What a language knows of the states that its cells take, for people who paint them.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "host/automata/row_format.hpp"

namespace biota::host::automata {

struct Legend {
  struct Entry {
    int field = 0;
    Value value;
    /// It may be empty.
    std::string name;
  };

  /// The values that the rule itself mentions.
  std::vector<Entry> entries;
  /// Whether there are no others, so that the cells need not be searched for more.
  bool is_complete = false;
  /// As 0xRRGGBB, of a cell with those values among others like it.
  std::function<u32(std::span<const Value>)> colour_of;
};

}  // namespace biota::host::automata
