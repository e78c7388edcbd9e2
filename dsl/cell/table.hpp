// A value as a lookup table over a few signals. Any operation on any type can be done on tables, by doing it on
// each entry, and a table of bits can be made into gates.
#pragma once

#include <functional>
#include <optional>

#include "dsl/cell/circuit.hpp"
#include "dsl/cell/gate_search.hpp"

namespace biota::dsl::cell {

struct Table {
  /// Nothing for a row that cannot occur.
  using Entry = std::optional<Value>;

  /// Distinct, and neither constant nor inverted. Input i is bit i of the row number.
  std::vector<Signal> inputs;
  std::vector<Entry> entries;
};

constexpr std::size_t max_table_inputs = 12;

/// The table whose entries are `entry` of the signals' values, with signal i as bit i. There are at most 64.
/// Nothing if it would have too many inputs.
std::optional<Table> tabulate(std::span<const Signal> signals, const std::function<Table::Entry(u64)>& entry);

/// `function` of the operands' entries, row by row. Nothing if the table would have more than `max_inputs`.
std::optional<Table> combine(std::span<const Table* const> operands, std::size_t max_inputs,
                             const std::function<Value(std::span<const Value>)>& function);

class TableSynthesiser {
 public:
  /// Gates for the low `bits` bits of the table's entries.
  std::vector<Signal> synthesise(Circuit& circuit, const Table& table, int bits);

 private:
  Signal synthesise_wide(Circuit& circuit, Table table);

  /// Equal tables get equal gates, which lets the circuit share them between neighbours.
  std::map<std::pair<int, std::vector<PartialFunction>>, Network> known_;
  /// Keeps synthesis within a few hundredths of a second. It counts steps, so the result is always the same.
  i64 effort_ = 1'500'000;
};

}  // namespace biota::dsl::cell
