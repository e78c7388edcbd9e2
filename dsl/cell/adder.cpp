#include "dsl/cell/adder.hpp"

#include <algorithm>

namespace biota::dsl::cell {
namespace {

using Columns = std::array<std::vector<Signal>, 32>;

/// Full adders until no column has more than `height` signals. Sorting puts the translations of one gate side by
/// side, so that adders on them are translations of one another too.
void reduce(Circuit& circuit, Columns& columns, std::size_t height) {
  for (std::size_t weight = 0; weight < columns.size(); ++weight) {
    std::vector<Signal>& column = columns[weight];
    while (column.size() > height) {
      std::sort(column.begin(), column.end());
      if (column.size() == 2) column.push_back(Signal::constant(false));
      std::vector<Signal> next(column.end() - static_cast<std::ptrdiff_t>(column.size() % 3), column.end());
      for (std::size_t i = 0; i + 2 < column.size(); i += 3) {
        next.push_back(circuit.gate(tables::parity, column[i], column[i + 1], column[i + 2]));
        const Signal carry = circuit.gate(tables::majority, column[i], column[i + 1], column[i + 2]);
        if (weight + 1 < columns.size() && carry != Signal::constant(false)) columns[weight + 1].push_back(carry);
      }
      column = std::move(next);
    }
  }
}

Columns sorted_at_row_zero(Columns columns) {
  for (std::vector<Signal>& column : columns) {
    for (Signal& signal : column) signal.at.y = 0;
    std::sort(column.begin(), column.end());
  }
  return columns;
}

/// If the middle row is the top row but for the centre, puts the centre in, so that the rows share their adders.
/// Gives what it put in.
std::vector<std::pair<Signal, u32>> fill_centre(std::map<i32, Columns>& rows) {
  if (!rows.contains(0) || rows.rbegin()->first == 0) return {};
  const Columns top = sorted_at_row_zero(rows.rbegin()->second);
  Columns filled = rows[0];
  std::vector<std::pair<Signal, u32>> added;
  for (std::size_t weight = 0; weight < top.size(); ++weight) {
    for (const Signal& signal : top[weight]) {
      if (signal.at.x != 0) continue;
      filled[weight].push_back(signal);
      added.emplace_back(signal, 1U << weight);
    }
  }
  if (sorted_at_row_zero(filled) != top) return {};
  rows[0] = std::move(filled);
  return added;
}

/// `signal` as a gate over planes if it is one, so that a table can share those inputs with the cell's own fields.
Gate definition_of(const Circuit& circuit, Signal signal) {
  Gate itself{tables::a, {signal}};
  if (!circuit.is_gate(signal.node)) return itself;
  Gate gate = circuit.gate_of(signal.node);
  for (Signal& input : gate.inputs) {
    if (circuit.is_gate(input.node)) return itself;
    input = input.moved(signal.at);
  }
  if (signal.inverted) gate.table = ~gate.table;
  return gate;
}

}  // namespace

void BitSum::add(Signal signal, u32 weight) {
  if (signal.is_constant()) return add(signal.inverted ? weight : 0);
  // w s = w - w (not s), which keeps the weights of a difference small.
  if (static_cast<i32>(weight) < 0) {
    constant_ += weight;
    signal = !signal;
    weight = 0 - weight;
  }
  for (std::size_t bit = 0; bit < columns_.size(); ++bit) {
    if ((weight >> bit & 1) != 0) columns_[bit].push_back(signal);
  }
}

BitSum::Compressed BitSum::compress(Circuit& circuit) const {
  std::map<i32, Columns> rows;
  for (std::size_t weight = 0; weight < columns_.size(); ++weight) {
    for (const Signal& signal : columns_[weight]) rows[signal.at.y][weight].push_back(signal);
  }
  Compressed result{{}, fill_centre(rows)};
  for (auto& [y, row] : rows) {
    reduce(circuit, row, 2);
    for (std::size_t weight = 0; weight < row.size(); ++weight) {
      result.columns[weight].insert(result.columns[weight].end(), row[weight].begin(), row[weight].end());
    }
  }
  reduce(circuit, result.columns, 2);
  return result;
}

Word BitSum::to_word(Circuit& circuit) const {
  Compressed compressed = compress(circuit);
  BitSum rest;
  rest.columns_ = std::move(compressed.columns);
  rest.constant_ = constant_;
  for (const auto& [signal, weight] : compressed.surplus) rest.add(signal, 0 - weight);
  for (std::size_t bit = 0; bit < rest.columns_.size(); ++bit) {
    if ((rest.constant_ >> bit & 1) != 0) rest.columns_[bit].push_back(Signal::constant(true));
  }
  reduce(circuit, rest.columns_, 1);
  Word word;
  for (std::size_t bit = 0; bit < word.size(); ++bit) {
    if (!rest.columns_[bit].empty()) word[bit] = rest.columns_[bit][0];
  }
  return word;
}

std::optional<Table> BitSum::to_table(Circuit& circuit) const {
  constexpr std::size_t few = 4;
  const Compressed compressed = compress(circuit);
  std::vector<Signal> signals;
  std::vector<u32> weights;
  for (std::size_t weight = 0; weight < compressed.columns.size(); ++weight) {
    signals.insert(signals.end(), compressed.columns[weight].begin(), compressed.columns[weight].end());
    weights.resize(signals.size(), 1U << weight);
  }
  if (signals.size() > few || compressed.surplus.size() > 1) return std::nullopt;

  const auto [surplus, surplus_weight] = compressed.surplus.empty() ? std::pair<Signal, u32>() : compressed.surplus[0];
  const Gate centre = definition_of(circuit, surplus);
  signals.insert(signals.end(), centre.inputs.rbegin(), centre.inputs.rend());
  const u32 centre_weight = surplus_weight;
  return tabulate(signals, [&](u64 bits) {
    u32 total = constant_ - (centre.table >> (bits >> weights.size()) & 1U) * centre_weight;
    for (std::size_t i = 0; i < weights.size(); ++i) total += (bits >> i & 1) * weights[i];
    return Table::Entry(Value{total});
  });
}

}  // namespace biota::dsl::cell
