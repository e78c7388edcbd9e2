// Each node takes whichever of three forms its users need:
//  - a table, while it depends on few signals, so that a whole chain of operations is minimised as one function;
//  - a linear form, for sums, so that all their terms reach the adders together;
//  - a word of 32 signals, for everything else.
#include "dsl/cell/bit_slice.hpp"

#include <algorithm>
#include <bit>

#include "dsl/cell/counting_form.hpp"
#include "dsl/cell/infer_ranges.hpp"
#include "dsl/cell/parameters.hpp"
#include "dsl/cell/word_ops.hpp"

namespace biota::dsl::cell {
namespace {

constexpr int max_draft_gates = 40'000;

struct CannotSlice {};

/// constant + the sum of factor x node, modulo 2^32.
struct LinearForm {
  u32 constant = 0;
  std::map<NodeId, u32> terms;

  void add(const LinearForm& other, u32 factor) {
    constant += other.constant * factor;
    for (const auto& [node, own] : other.terms) {
      if ((terms[node] += own * factor) == 0) terms.erase(node);
    }
  }
};

class Slicer {
 public:
  Slicer(const Graph& graph, const std::vector<Range>& fields, const Layout& layout, TableSynthesiser& synthesiser)
      : graph_(graph),
        layout_(layout),
        ranges_(node_ranges(graph, fields)),
        synthesiser_(synthesiser),
        circuit_(layout.cell_bits) {}

  Circuit run(const std::vector<Encoding>& results) {
    for (std::size_t i = 0; i < results.size(); ++i) {
      const std::vector<Signal> bits = encode(graph_.outputs[i], results[i]);
      circuit_.outputs.insert(circuit_.outputs.end(), bits.begin(), bits.end());
    }
    return compact(circuit_);
  }

 private:
  std::vector<Signal> encode(NodeId id, const Encoding& encoding) {
    const std::optional<Table>& tabulated = table(id);
    if (encoding.codebook.empty() && (!tabulated || tabulated->inputs.size() > max_search_inputs)) {
      return {word(id).begin(), word(id).begin() + encoding.bits};
    }
    if (!tabulated) throw CannotSlice{};
    Table codes = *tabulated;
    for (Table::Entry& entry : codes.entries) {
      const std::optional<u64> code = entry ? encoding.encode(*entry) : std::nullopt;
      entry = code ? Table::Entry(Value{*code}) : std::nullopt;
    }
    return synthesiser_.synthesise(circuit_, codes, encoding.bits);
  }

  std::optional<Value> only_value(NodeId id) const {
    return ranges_[id].values().size() == 1 ? std::optional(ranges_[id].values()[0]) : std::nullopt;
  }

  bool is_linear(NodeId id) const {
    const Node& node = graph_.nodes[id];
    return node.is(Op::add) || node.is(Op::subtract) || node.is(Op::negate) ||
           ((node.is(Op::multiply) || node.is(Op::shift_left)) && only_value(node.slots[1]));
  }

  const LinearForm& linear_form(NodeId id) {
    if (const auto found = forms_.find(id); found != forms_.end()) return found->second;
    const Node& node = graph_.nodes[id];
    LinearForm form;
    if (const auto value = only_value(id)) {
      form.constant = static_cast<u32>(value->bits);
    } else if (!is_linear(id)) {
      form.terms[id] = 1;
    } else if (node.is(Op::add) || node.is(Op::subtract)) {
      form = linear_form(node.slots[0]);
      form.add(linear_form(node.slots[1]), node.is(Op::add) ? 1 : ~0U);
    } else {
      const Value factor = compute(node.op, {Value::of(1), only_value(node.slots[1]).value_or(Value{})});
      form.add(linear_form(node.slots[0]), static_cast<u32>(factor.bits));
    }
    return forms_[id] = std::move(form);
  }

  BitSum bit_sum(NodeId id) {
    const LinearForm& form = linear_form(id);
    BitSum sum;
    sum.add(form.constant);
    for (const auto& [term, factor] : form.terms) add_word(sum, {word(term), &ranges_[term]}, factor);
    return sum;
  }

  /// Gives a node a table, a word, or both.
  void translate(NodeId id) {
    if (tables_.contains(id)) return;
    if (circuit_.gate_count() > max_draft_gates) throw CannotSlice{};
    const Node& node = graph_.nodes[id];
    std::optional<Table> result;
    if (const auto value = only_value(id)) {
      result = Table{{}, {value}};
    } else if (node.kind == Node::Kind::read) {
      result = translate_read(id);
    } else {
      result = is_linear(id) ? translate_sum(id) : translate_operation(id);
    }
    if (result) {
      // Rows that range inference rules out are free, which is where much of the minimising comes from.
      for (Table::Entry& entry : result->entries) {
        if (entry && !ranges_[id].contains(*entry)) entry.reset();
      }
    }
    tables_[id] = std::move(result);
  }

  std::optional<Table> translate_read(NodeId id) {
    const Node& node = graph_.nodes[id];
    const Encoding& encoding = layout_.fields[node.field];
    Word planes;
    for (int bit = 0; bit < encoding.bits; ++bit) planes[bit] = Circuit::plane(encoding.first_bit + bit, node.offset);
    if (encoding.codebook.empty()) return keep_word(id, planes);
    return tabulate(std::span(planes).first(encoding.bits), [&](u64 code) { return encoding.decode(code); });
  }

  std::optional<Table> translate_sum(NodeId id) {
    const LinearForm& form = linear_form(id);
    std::vector<NodeId> terms;
    for (const auto& term : form.terms) terms.push_back(term.first);
    const auto total = [&](std::span<const Value> values) {
      u32 sum = form.constant;
      for (std::size_t i = 0; i < terms.size(); ++i) sum += form.terms.at(terms[i]) * static_cast<u32>(values[i].bits);
      return Value{sum};
    };
    if (auto small = combine_nodes(terms, terms.size() <= 2 ? max_search_inputs : 4, total)) return small;
    const BitSum sum = bit_sum(id);
    if (auto counted = sum.to_table(circuit_)) return counted;
    return keep_word(id, sum.to_word(circuit_));
  }

  std::optional<Table> translate_operation(NodeId id) {
    const Node& node = graph_.nodes[id];
    const auto operation = [&](std::span<const Value> values) {
      Operands operands;
      std::copy(values.begin(), values.end(), operands.begin());
      return compute(node.op, operands);
    };
    // Comparing two unknown ints takes one gate a bit, which no search on their joint table improves.
    const bool comparison =
        (node.is(Op::equal) || node.is(Op::less)) && !only_value(node.slots[0]) && !only_value(node.slots[1]);
    if (auto small = combine_nodes(node.operands(), comparison ? 4 : max_search_inputs, operation)) return small;

    std::vector<const Range*> ranges;
    for (const NodeId operand : node.operands()) ranges.push_back(&ranges_[operand]);
    if (has_word_form(node.op, ranges)) {
      std::vector<RangedWord> words;
      for (const NodeId operand : node.operands()) words.push_back({word(operand), &ranges_[operand]});
      return keep_word(id, apply_to_words(circuit_, node.op, words));
    }
    // A chain of choices between floats grows by a signal for each condition, and not by all that it came from.
    if (node.is(Op::select)) tabulate_over_own_bits(node.slots[0]);
    if (auto large = combine_nodes(node.operands(), max_table_inputs, operation)) return large;
    for (const NodeId operand : node.operands()) tabulate_over_own_bits(operand);
    if (auto large = combine_nodes(node.operands(), max_table_inputs, operation)) return large;
    throw CannotSlice{};
  }

  /// A value's own bits may be fewer than the signals that it was computed from. Those of a float with few values are
  /// its place among them.
  void tabulate_over_own_bits(NodeId id) {
    const Range& range = ranges_[id];
    if (range.type() != Type::real) {
      tables_[id] = keep_word(id, word(id));
    } else if (range.is_listed() && table(id)) {
      const Encoding places{.bits = static_cast<int>(std::bit_width(range.values().size() - 1)),
                            .codebook = range.values()};
      if (places.bits < std::ssize(table(id)->inputs))
        tables_[id] = tabulate(encode(id, places), [&](u64 code) { return places.decode(code); });
    }
  }

  std::optional<Table> combine_nodes(std::span<const NodeId> ids, std::size_t max_inputs,
                                     const std::function<Value(std::span<const Value>)>& function) {
    for (const NodeId id : ids) translate(id);
    std::vector<const Table*> operands;
    for (const NodeId id : ids) {
      const std::optional<Table>& operand = tables_[id];
      if (!operand) return std::nullopt;
      operands.push_back(&*operand);
    }
    return combine(operands, max_inputs, function);
  }

  /// Records a node's word, and gives the table over that word's own bits.
  std::optional<Table> keep_word(NodeId id, const Word& bits) {
    const Word& kept = words_[id] = trimmed(bits, ranges_[id]);
    return tabulate(kept, [](u64 value) { return Table::Entry(Value{value}); });
  }

  const std::optional<Table>& table(NodeId id) {
    translate(id);
    return tables_[id];
  }

  const Word& word(NodeId id) {
    const std::optional<Table>& tabulated = table(id);
    if (const auto found = words_.find(id); found != words_.end()) return found->second;
    if (!tabulated) throw CannotSlice{};
    const std::vector<Signal> signals = synthesiser_.synthesise(circuit_, *tabulated, ranges_[id].width());
    Word bits;
    std::copy(signals.begin(), signals.end(), bits.begin());
    return words_[id] = trimmed(bits, ranges_[id]);
  }

  const Graph& graph_;
  const Layout& layout_;
  std::vector<Range> ranges_;
  TableSynthesiser& synthesiser_;
  Circuit circuit_;
  std::map<NodeId, LinearForm> forms_;
  std::map<NodeId, std::optional<Table>> tables_;
  std::map<NodeId, Word> words_;
};

}  // namespace

std::optional<Circuit> bit_slice(const Graph& graph, const std::vector<Range>& fields, const Layout& layout,
                                 const std::vector<Encoding>& results) {
  if (depends_on_coordinates(graph) || has_parameters(graph) || !graph.tables.empty()) return std::nullopt;
  TableSynthesiser synthesiser;
  std::optional<Circuit> best;
  const auto attempt = [&](const Graph& form) {
    if (form.size() > max_sliced_nodes) return;
    try {
      Circuit circuit = Slicer(form, fields, layout, synthesiser).run(results);
      if (!best || circuit.gate_count() < best->gate_count()) best = std::move(circuit);
    } catch (const CannotSlice&) {
      return;
    }
  };
  if (const std::optional<Graph> counting = counting_form(graph, fields)) attempt(*counting);
  attempt(graph);
  return best;
}

}  // namespace biota::dsl::cell
