// The search is a random walk among equivalent networks. A step takes one gate, and makes its value in some other way
// from the wires that do not depend on it (*resubstitution*). The new value need only be right on the rows of the truth
// table where it reaches an output. Gates that are left unused go, and the smallest network that is met is kept.
#include "dsl/cell/two_input_search.hpp"

#include <algorithm>
#include <array>
#include <bitset>
#include <map>
#include <mutex>
#include <optional>
#include <random>
#include <tuple>

namespace biota::dsl::cell {
namespace {

/// A bit for each row of the truth table.
using Rows = std::bitset<1 << max_window_inputs>;

/// Twice a wire's number, plus 1 if it is inverted. Wire 0 is the constant 0, and the inputs come next.
using Literal = int;

/// With inversions, these two are all the gates that there are.
struct Pair {
  bool is_xor = false;
  Literal a = 0;
  Literal b = 0;
  bool inverted = false;

  /// A bit for each wire that it reads.
  u64 operands() const { return u64{1} << a / 2 | u64{1} << b / 2; }
};

/// Over two tables, and without their inverses.
std::array<Pair, 5> gates_over(int a, int b) {
  return {{{true, a, b}, {false, a, b}, {false, a, 255 - b}, {false, 255 - a, b}, {false, 255 - a, 255 - b}}};
}

/// For each table of three inputs, a gate over two other tables that starts a shortest formula for it.
const std::array<Pair, 256>& shortest_formulas() {
  static const std::array<Pair, 256> formulas = [] {
    std::array<Pair, 256> found;
    std::vector<std::vector<int>> by_size{{tables::a, tables::b, tables::c}};
    std::bitset<256> is_known;
    for (const int table : {0, +tables::a, +tables::b, +tables::c}) is_known.set(table).set(255 - table);
    while (!is_known.all()) {
      std::vector<int> next;
      const auto offer = [&](Pair pair) {
        const int table = pair.is_xor ? pair.a ^ pair.b : pair.a & pair.b;
        if (is_known[table]) return;
        is_known.set(table).set(255 - table);
        found[table] = pair;
        found[255 - table] = {pair.is_xor, pair.a, pair.b, true};
        next.push_back(table);
      };
      for (std::size_t size = 0; 2 * size < by_size.size(); ++size) {
        for (const int a : by_size[size]) {
          for (const int b : by_size[by_size.size() - 1 - size]) std::ranges::for_each(gates_over(a, b), offer);
        }
      }
      by_size.push_back(std::move(next));
    }
    return found;
  }();
  return formulas;
}

/// How many gates more than the best the walk may have. With fewer it often sticks, on the Life-like rules.
constexpr int slack = 4;

static_assert(1 + max_window_inputs + 4 * max_window_gates + slack <= 64, "a set of wires is the bits of a word");

class Walk {
 public:
  Walk(int inputs, const Network& network) : first_gate_(1 + inputs), gates_(first_gate_), rows_(first_gate_) {
    std::vector<Literal> literals{0};
    for (int input = 0; input < inputs; ++input) {
      literals.push_back(2 * (1 + input));
      for (std::size_t row = 0; row < Rows().size(); ++row) rows_[1 + input][row] = (row >> input & 1) != 0;
    }
    for (const Network::Gate& gate : network.gates)
      literals.push_back(add_table(gate.table, {literals[1 + gate.a], literals[1 + gate.b], literals[1 + gate.c]}));
    for (const Network::Output& output : network.outputs)
      outputs_.push_back(literals[1 + output.wire] ^ static_cast<int>(output.inverted));
    replace(0, 0);
  }

  int size() const { return static_cast<int>(gates_.size()) - first_gate_; }

  /// Unless it `may_grow`, the network is no larger afterwards.
  void step(bool may_grow) {
    const int wire = first_gate_ + random_below(size());
    const Rows care = find_care_and_divisors(wire);
    const Rows wanted = rows_[wire];
    for (const Literal literal : divisors_) {
      if (((rows_of(literal) ^ wanted) & care).none()) return replace(wire, literal);
    }
    if (may_grow && random_below(2) == 0) {
      if (const auto outer = with_two_gates(wire, care)) return replace(wire, *outer);
    }
    if (const auto gate = with_one_gate(wanted, care, gates_[wire])) replace(wire, *gate);
  }

  Network network() const {
    Network network;
    const auto operand = [](Literal literal, u8 plain) { return literal % 2 == 0 ? plain : 255 - plain; };
    for (std::size_t wire = first_gate_; wire < gates_.size(); ++wire) {
      const Pair& gate = gates_[wire];
      const int a = operand(gate.a, tables::a);
      const int b = operand(gate.b, tables::b);
      network.gates.push_back({static_cast<u8>(gate.is_xor ? a ^ b : a & b), gate.a / 2 - 1, gate.b / 2 - 1});
    }
    for (const Literal output : outputs_) network.outputs.push_back({output / 2 - 1, output % 2 != 0});
    return network;
  }

 private:
  int random_below(int end) { return static_cast<int>(random_() % static_cast<u32>(end)); }

  static Rows rows_of(const std::vector<Rows>& rows, Literal literal) {
    return literal % 2 == 0 ? rows[literal / 2] : ~rows[literal / 2];
  }
  static Rows rows_of(const std::vector<Rows>& rows, const Pair& gate) {
    return gate.is_xor ? rows_of(rows, gate.a) ^ rows_of(rows, gate.b) : rows_of(rows, gate.a) & rows_of(rows, gate.b);
  }
  Rows rows_of(Literal literal) const { return rows_of(rows_, literal); }

  Literal add(const Pair& gate) {
    gates_.push_back(gate);
    rows_.push_back(rows_of(rows_, gate));
    return 2 * static_cast<int>(gates_.size() - 1) + static_cast<int>(gate.inverted);
  }

  Literal add_table(int table, const std::array<Literal, 3>& operands) {
    for (const auto& [plain, literal] : {std::pair(0, 0), std::pair(+tables::a, operands[0]),
                                         std::pair(+tables::b, operands[1]), std::pair(+tables::c, operands[2])}) {
      if (table == plain || table == 255 - plain) return literal ^ static_cast<int>(table != plain);
    }
    const Pair& formula = shortest_formulas()[table];
    return add({formula.is_xor, add_table(formula.a, operands), add_table(formula.b, operands), formula.inverted});
  }

  /// Gives the rows on which the wire's value reaches an output. The *divisors* are the literals that may replace it.
  Rows find_care_and_divisors(int wire) {
    other_rows_ = rows_;
    other_rows_[wire].flip();
    u64 dependent = u64{1} << wire;
    for (std::size_t user = wire + 1; user < gates_.size(); ++user) {
      if ((dependent & gates_[user].operands()) == 0) continue;
      dependent |= u64{1} << user;
      other_rows_[user] = rows_of(other_rows_, gates_[user]);
    }
    divisors_.clear();
    for (Literal literal = 0; literal < 2 * std::ssize(gates_); ++literal) {
      if ((dependent >> literal / 2 & 1) == 0) divisors_.push_back(literal);
    }
    Rows care;
    for (const Literal output : outputs_) care |= other_rows_[output / 2] ^ rows_[output / 2];
    return care;
  }

  /// Any one of the gates over two divisors that serve, other than the `present` one.
  std::optional<Literal> with_one_gate(const Rows& wanted, const Rows& care, Pair present) {
    options_.clear();
    other_rows_.clear();
    for (std::size_t i = 0; i < divisors_.size(); i += 2) {
      other_rows_.push_back(rows_[divisors_[i] / 2] & care);
      const Rows rest = other_rows_.back() ^ (wanted & care);
      const Rows inverse = rest ^ care;
      for (std::size_t j = 2; j < i; j += 2) {
        if (other_rows_[j / 2] == rest) options_.push_back({true, divisors_[i], divisors_[j]});
        if (other_rows_[j / 2] == inverse) options_.push_back({true, divisors_[i], divisors_[j], true});
      }
    }
    for (const bool inverted : {false, true}) {
      const Rows on = (inverted ? ~wanted : wanted) & care;
      covers_.clear();
      for (const Literal literal : divisors_) {
        if (literal < 2 || (on & ~rows_of(literal)).any()) continue;
        const Rows surplus = rows_of(literal) & care & ~on;
        for (const Literal other : covers_) {
          if ((surplus & rows_of(other)).none()) options_.push_back({false, literal, other, inverted});
        }
        covers_.push_back(literal);
      }
    }
    std::erase_if(options_, [&](const Pair& gate) {
      return gate.is_xor == present.is_xor && gate.operands() == present.operands();
    });
    if (options_.empty()) return std::nullopt;
    return add(options_[random_below(static_cast<int>(options_.size()))]);
  }

  /// A gate over a random divisor and a new gate.
  std::optional<Literal> with_two_gates(int wire, const Rows& care) {
    const Rows wanted = rows_[wire];
    const Literal first = divisors_[2 + random_below(static_cast<int>(divisors_.size()) - 2)];
    for (const bool inverted : {false, true}) {
      const Rows on = inverted ? ~wanted : wanted;
      if ((on & care & ~rows_of(first)).any()) continue;
      if (const auto second = with_one_gate(on, care & rows_of(first), gates_[wire]))
        return add({false, first, *second, inverted});
    }
    const std::optional<Literal> second = with_one_gate(wanted ^ rows_of(first), care, gates_[wire]);
    return second ? std::optional(add({true, first, *second})) : std::nullopt;
  }

  /// Rebuilds the network from its outputs, with `literal` in the place of `wire`.
  void replace(int wire, Literal literal) {
    old_gates_ = gates_;
    gates_.resize(first_gate_);
    rows_.resize(first_gate_);
    renamed_.assign(old_gates_.size(), 0);
    for (Literal& output : outputs_) output = copy(output, wire, literal);
  }

  Literal copy(Literal old, int wire, Literal literal) {
    if (old / 2 == wire) old = literal ^ old % 2;
    if (old / 2 < first_gate_) return old;
    if (renamed_[old / 2] == 0) {
      const Pair& gate = old_gates_[old / 2];
      renamed_[old / 2] = add({gate.is_xor, copy(gate.a, wire, literal), copy(gate.b, wire, literal)});
    }
    return renamed_[old / 2] ^ old % 2;
  }

  int first_gate_;
  /// By wire, so the first few are blank. A gate comes after its operands, and its own `inverted` is ignored.
  std::vector<Pair> gates_;
  std::vector<Rows> rows_;
  std::vector<Literal> outputs_;
  std::minstd_rand random_;

  // These are kept between steps only to save allocating them.
  std::vector<Literal> divisors_;
  std::vector<Literal> covers_;
  std::vector<Literal> renamed_;
  std::vector<Rows> other_rows_;
  std::vector<Pair> options_;
  std::vector<Pair> old_gates_;
};

Network smallest_on_walk(int inputs, const Network& network, int steps) {
  Walk walk(inputs, network);
  Network best = walk.network();
  for (int step = 0; step < steps && walk.size() > 1; ++step) {
    walk.step(walk.size() < std::ssize(best.gates) + slack);
    if (walk.size() < std::ssize(best.gates)) best = walk.network();
  }
  return best;
}

}  // namespace

Network search_two_input_gates(int inputs, const Network& network, int steps) {
  // Each run of a sweep is planned, and a short one would spend most of its time here. So the answers are kept.
  constexpr std::size_t most_kept = 4096;
  static std::mutex mutex;
  static std::map<std::tuple<int, Network, int>, Network> known;
  const std::tuple question{inputs, network, steps};
  const std::lock_guard lock(mutex);
  if (const auto found = known.find(question); found != known.end()) return found->second;
  if (known.size() == most_kept) known.clear();
  return known[question] = smallest_on_walk(inputs, network, steps);
}

}  // namespace biota::dsl::cell
