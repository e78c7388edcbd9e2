#include "dsl/cell/table.hpp"

#include <algorithm>

namespace biota::dsl::cell {
namespace {

/// For each signal, its place among `inputs`.
std::vector<std::size_t> places_in(const std::vector<Signal>& inputs, std::span<const Signal> signals) {
  std::vector<std::size_t> places;
  for (const Signal& signal : signals) {
    places.push_back(std::find(inputs.begin(), inputs.end(), signal.plain()) - inputs.begin());
  }
  return places;
}

/// Bit i of the result is bit `places[i]` of `row`.
u64 gather(u64 row, const std::vector<std::size_t>& places) {
  u64 bits = 0;
  for (std::size_t i = 0; i < places.size(); ++i) bits |= (row >> places[i] & 1) << i;
  return bits;
}

Table cofactor(const Table& table, std::size_t input, bool value) {
  Table half{table.inputs, {}};
  half.inputs.erase(half.inputs.begin() + static_cast<std::ptrdiff_t>(input));
  for (std::size_t row = 0; row < table.entries.size(); ++row) {
    if (((row >> input & 1) != 0) == value) half.entries.push_back(table.entries[row]);
  }
  return half;
}

/// Drops the inputs that make no difference on the rows that can occur.
Table reduce_support(Table table) {
  for (std::size_t input = table.inputs.size(); input-- > 0;) {
    Table merged = cofactor(table, input, false);
    const Table other = cofactor(table, input, true);
    const auto agree = [](const Table::Entry& a, const Table::Entry& b) { return !a || !b || a == b; };
    if (!std::equal(merged.entries.begin(), merged.entries.end(), other.entries.begin(), agree)) continue;
    for (std::size_t row = 0; row < merged.entries.size(); ++row) {
      if (!merged.entries[row]) merged.entries[row] = other.entries[row];
    }
    table = std::move(merged);
  }
  return table;
}

Table one_bit(Table table, int bit) {
  for (Table::Entry& entry : table.entries) {
    if (entry) entry->bits = entry->bits >> bit & 1;
  }
  return table;
}

}  // namespace

std::optional<Table> tabulate(std::span<const Signal> signals, const std::function<Table::Entry(u64)>& entry) {
  Table table{distinct_inputs(signals), {}};
  if (table.inputs.size() > max_table_inputs) return std::nullopt;
  // A constant's place is past the last input, where every row has a 0.
  const std::vector<std::size_t> places = places_in(table.inputs, signals);
  u64 inversions = 0;
  for (std::size_t i = 0; i < signals.size(); ++i) inversions |= static_cast<u64>(signals[i].inverted) << i;
  for (u64 row = 0; row < u64{1} << table.inputs.size(); ++row)
    table.entries.push_back(entry(gather(row, places) ^ inversions));
  return table;
}

std::optional<Table> combine(std::span<const Table* const> operands, std::size_t max_inputs,
                             const std::function<Value(std::span<const Value>)>& function) {
  std::vector<Signal> all;
  for (const Table* operand : operands) all.insert(all.end(), operand->inputs.begin(), operand->inputs.end());
  Table table{distinct_inputs(all), {}};
  if (table.inputs.size() > max_inputs) return std::nullopt;
  std::vector<std::vector<std::size_t>> places;
  for (const Table* operand : operands) places.push_back(places_in(table.inputs, operand->inputs));

  std::vector<Value> values;
  for (u64 row = 0; row < u64{1} << table.inputs.size(); ++row) {
    values.clear();
    for (std::size_t i = 0; i < operands.size(); ++i) {
      if (const Table::Entry& entry = operands[i]->entries[gather(row, places[i])]) values.push_back(*entry);
    }
    table.entries.push_back(values.size() == operands.size() ? Table::Entry(function(values)) : std::nullopt);
  }
  return table;
}

std::vector<Signal> TableSynthesiser::synthesise(Circuit& circuit, const Table& table, int bits) {
  const int inputs = static_cast<int>(table.inputs.size());
  if (inputs > max_search_inputs) {
    std::vector<Signal> outputs(bits);
    for (int bit = 0; bit < bits; ++bit) outputs[bit] = synthesise_wide(circuit, one_bit(table, bit));
    return outputs;
  }
  std::vector<PartialFunction> functions(bits);
  for (std::size_t row = 0; row < table.entries.size(); ++row) {
    const Table::Entry& entry = table.entries[row];
    for (int bit = 0; entry && bit < bits; ++bit) {
      ((entry->bits >> bit & 1) != 0 ? functions[bit].on : functions[bit].off) |= u64{1} << row;
    }
  }
  const auto [found, added] = known_.try_emplace({inputs, functions});
  if (added) found->second = search_gates(inputs, functions, effort_);
  return instantiate(circuit, found->second, table.inputs);
}

/// Splits on inputs until the pieces are small enough to search.
Signal TableSynthesiser::synthesise_wide(Circuit& circuit, Table table) {
  table = reduce_support(std::move(table));
  if (table.inputs.size() <= max_search_inputs) return synthesise(circuit, table, 1)[0];
  std::size_t best = 0;
  std::size_t best_size = 2 * table.entries.size();
  for (std::size_t input = 0; input < table.inputs.size(); ++input) {
    const std::size_t size = reduce_support(cofactor(table, input, false)).entries.size() +
                             reduce_support(cofactor(table, input, true)).entries.size();
    if (size <= best_size) {
      best = input;
      best_size = size;
    }
  }
  const Signal yes = synthesise_wide(circuit, cofactor(table, best, true));
  return circuit.choose(table.inputs[best], yes, synthesise_wide(circuit, cofactor(table, best, false)));
}

}  // namespace biota::dsl::cell
