#include "dsl/cell/gate_search.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <optional>

namespace biota::dsl::cell {
namespace {

using Output = Network::Output;
using Triple = std::array<int, 3>;
using Minterms = std::array<u64, 8>;

constexpr u64 input_tables[] = {0xAAAAAAAAAAAAAAAA, 0xCCCCCCCCCCCCCCCC, 0xF0F0F0F0F0F0F0F0,
                                0xFF00FF00FF00FF00, 0xFFFF0000FFFF0000, 0xFFFFFFFF00000000};

/// The rows that are in `rows` for either value of `input`.
u64 ignoring(u64 rows, int input) {
  const u64 mask = input_tables[input];
  return rows | (rows & mask) >> (1 << input) | (rows & ~mask) << (1 << input);
}

PartialFunction within(PartialFunction f, u64 rows) { return {f.on & rows, f.off & rows}; }

/// `f` as a partial table over three wires. It is a function of them only if `on` and `off` are disjoint.
PartialFunction project(PartialFunction f, const Minterms& minterms) {
  PartialFunction table;
  for (unsigned row = 0; row < 8; ++row) {
    table.on |= static_cast<u64>((minterms[row] & f.on) != 0) << row;
    table.off |= static_cast<u64>((minterms[row] & f.off) != 0) << row;
  }
  return table;
}

bool is_consistent(PartialFunction f) { return (f.on & f.off) == 0; }

/// A table that agrees with each of `parts` or with its complement.
std::optional<u8> reconcile(std::span<const PartialFunction> parts, PartialFunction so_far = {}) {
  if (!is_consistent(so_far)) return std::nullopt;
  if (parts.empty()) return static_cast<u8>(so_far.on);
  if (const auto table = reconcile(parts.subspan(1), {so_far.on | parts[0].on, so_far.off | parts[0].off}))
    return table;
  return reconcile(parts.subspan(1), {so_far.on | parts[0].off, so_far.off | parts[0].on});
}

std::vector<Triple> triples_of(const std::vector<int>& wires) {
  std::vector<Triple> triples;
  if (wires.size() == 2) triples.push_back({wires[0], wires[1], wires[1]});
  for (std::size_t k = 2; k < wires.size(); ++k) {
    for (std::size_t j = 1; j < k; ++j) {
      for (std::size_t i = 0; i < j; ++i) triples.push_back({wires[i], wires[j], wires[k]});
    }
  }
  return triples;
}

/// A value, so that alternatives can be tried on copies.
class Search {
 public:
  Search(int inputs, i64& effort) : inputs_(inputs), effort_(&effort), wires_(input_tables, input_tables + inputs) {}

  Output solve(PartialFunction f) {
    if (const auto found = from_existing(f)) return *found;
    const std::vector<int> support = reduce_support(f);
    if (support.size() <= 5 && *effort_ > 0) {
      if (const auto found = with_three_gates(f, support)) return *found;
    }
    if (support.size() > 5 || *effort_ <= 0) return split(f, simplest_split(f, support), false);

    std::optional<std::pair<Search, Output>> best;
    for (const int input : support) {
      for (const bool first : {false, true}) {
        if (best && (*effort_ <= 0 || best->first.gates_.size() <= gates_.size() + 4)) break;
        Search attempt = *this;
        const Output output = attempt.split(f, input, first);
        if (!best || attempt.gates_.size() < best->first.gates_.size()) best.emplace(std::move(attempt), output);
      }
    }
    *this = best->first;
    return best->second;
  }

  const std::vector<Network::Gate>& gates() const { return gates_; }

 private:
  u64 rows_of(int wire) const { return wire < 0 ? 0 : wires_[wire]; }

  Minterms minterms_of(Triple t) const {
    const u64 a = rows_of(t[0]);
    const u64 b = rows_of(t[1]);
    const u64 c = rows_of(t[2]);
    return {~a & ~b & ~c, ~a & ~b & c, ~a & b & ~c, ~a & b & c, a & ~b & ~c, a & ~b & c, a & b & ~c, a & b & c};
  }

  int add_gate(u8 table, Triple t) {
    gates_.push_back({table, t[0], t[1], t[2]});
    wires_.push_back(apply_table(table, rows_of(t[0]), rows_of(t[1]), rows_of(t[2])));
    return static_cast<int>(wires_.size()) - 1;
  }

  /// `f` must be a function of the three wires.
  Output finish_with(PartialFunction f, Triple t) { return {add_gate(project(f, minterms_of(t)).on, t)}; }

  /// Frees `f` of the inputs that it can do without, and lists the rest.
  std::vector<int> reduce_support(PartialFunction& f) const {
    std::vector<int> support;
    for (int input = 0; input < inputs_; ++input) {
      const PartialFunction without{ignoring(f.on, input), ignoring(f.off, input)};
      if (is_consistent(without)) {
        f = without;
      } else {
        support.push_back(input);
      }
    }
    return support;
  }

  /// With at most two new gates, over the inputs and the latest gates.
  std::optional<Output> from_existing(PartialFunction f) {
    for (int wire = -1; wire < static_cast<int>(wires_.size()); ++wire) {
      if ((f.on & ~rows_of(wire)) == 0 && (f.off & rows_of(wire)) == 0) return Output{wire, false};
      if ((f.on & rows_of(wire)) == 0 && (f.off & ~rows_of(wire)) == 0) return Output{wire, true};
    }
    const int recent = static_cast<int>(wires_.size()) - (*effort_ > 0 ? 6 : 1);
    std::vector<int> pool;
    for (int wire = 0; wire < static_cast<int>(wires_.size()); ++wire) {
      if (wire < inputs_ || wire >= recent) pool.push_back(wire);
    }
    const std::vector<Triple> triples = triples_of(pool);
    for (const Triple& t : triples) {
      if (is_consistent(project(f, minterms_of(t)))) return finish_with(f, t);
    }
    return with_two_gates(f, pool, triples, -1);
  }

  /// f = outer(inner(a, b, c), d, e) exactly when, for each value of d and e, f is constant or is inner or its
  /// complement. So only wires are enumerated, and the tables follow. `required` must be among the wires, or is -1.
  std::optional<Output> with_two_gates(PartialFunction f, const std::vector<int>& pool,
                                       const std::vector<Triple>& triples, int required) {
    for (const Triple& t : triples) {
      const Minterms minterms = minterms_of(t);
      for (std::size_t j = required < 0 || t[2] == required ? 1 : pool.size() - 1; j < pool.size(); ++j) {
        *effort_ -= static_cast<i64>(j);
        for (std::size_t i = 0; i < j; ++i) {
          if (const auto inner = inner_table(f, minterms, wires_[pool[i]], wires_[pool[j]])) {
            return finish_with(f, {add_gate(*inner, t), pool[i], pool[j]});
          }
        }
      }
    }
    return std::nullopt;
  }

  static std::optional<u8> inner_table(PartialFunction f, const Minterms& minterms, u64 d, u64 e) {
    std::array<PartialFunction, 4> parts;
    std::size_t count = 0;
    for (const u64 quarter : {d & e, d & ~e, ~d & e, ~d & ~e}) {
      const PartialFunction part = within(f, quarter);
      if (part.on == 0 || part.off == 0) continue;
      for (const u64 rows : minterms) {
        if ((rows & part.on) != 0 && (rows & part.off) != 0) return std::nullopt;
      }
      parts[count++] = project(part, minterms);
    }
    return reconcile(std::span(parts).first(count));
  }

  std::optional<Output> with_three_gates(PartialFunction f, const std::vector<int>& support) {
    const int first_gate = static_cast<int>(wires_.size());
    std::vector<int> pool = support;
    pool.push_back(first_gate);
    const std::vector<Triple> triples = triples_of(pool);
    for (const Triple& t : triples_of(support)) {
      // A gate and its complement serve alike, so only even tables are tried.
      for (unsigned table = 2; table < 256; table += 2) {
        add_gate(table, t);
        if (const auto found = with_two_gates(f, pool, triples, first_gate)) return found;
        gates_.pop_back();
        wires_.pop_back();
      }
    }
    return std::nullopt;
  }

  int simplest_split(PartialFunction f, const std::vector<int>& support) const {
    const auto difficulty = [&](int input) {
      int total = 0;
      for (const u64 side : {input_tables[input], ~input_tables[input]}) {
        PartialFunction half = within(f, side);
        total += std::min(std::popcount(half.on), std::popcount(half.off));
        total += 1 << reduce_support(half).size();
      }
      return total;
    };
    return *std::min_element(support.begin(), support.end(),
                             [&](int a, int b) { return difficulty(a) < difficulty(b); });
  }

  /// Shannon's expansion, except that the first half's gates may make a shorter way to the whole.
  Output split(PartialFunction f, int input, bool first) {
    const u64 side = first ? input_tables[input] : ~input_tables[input];
    const Output one = solve(within(f, side));
    if (const auto found = from_existing(f)) return *found;
    const Output other = solve(within(f, ~side));
    return finish_with(f, {input, one.wire, other.wire});
  }

  int inputs_;
  i64* effort_;
  std::vector<u64> wires_;
  std::vector<Network::Gate> gates_;
};

}  // namespace

Network search_gates(int inputs, const std::vector<PartialFunction>& functions, i64& effort) {
  Search search(inputs, effort);
  Network network;
  for (const PartialFunction& function : functions) network.outputs.push_back(search.solve(function));
  network.gates = search.gates();
  return network;
}

std::vector<Signal> instantiate(Circuit& circuit, const Network& network, std::vector<Signal> wires) {
  const auto wire = [&](int index) { return index < 0 ? Signal::constant(false) : wires[index]; };
  for (const Network::Gate& gate : network.gates) {
    wires.push_back(circuit.gate(gate.table, wire(gate.a), wire(gate.b), wire(gate.c)));
  }
  std::vector<Signal> outputs;
  for (const Network::Output& output : network.outputs) {
    outputs.push_back(output.inverted ? !wire(output.wire) : wire(output.wire));
  }
  return outputs;
}

}  // namespace biota::dsl::cell
