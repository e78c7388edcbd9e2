#include "dsl/cell/word_circuit.hpp"

#include <fmt/format.h>

#include "dsl/cell/bit_slice.hpp"
#include "dsl/cell/builder.hpp"
#include "dsl/cell/separate_coordinates.hpp"
#include "dsl/cell/thresholds.hpp"

namespace biota::dsl::cell {
namespace {

/// Each has its own code in the kernel.
constexpr std::size_t most_tests = 96;

std::optional<WordCircuit> separate_and_slice(const Graph& graph, const std::vector<Range>& fields, Layout layout,
                                              std::vector<Encoding> results) {
  using Kind = WordCircuit::Input::Kind;
  SeparatedCoordinates placed = separate_coordinates(graph, fields);
  std::vector<Range>& ranges = placed.fields;
  const Graph compared = with_chance_thresholds(with_noise_thresholds(placed.rest, ranges), ranges);
  if (compared.size() > max_sliced_nodes) return std::nullopt;
  std::optional<SeparatedDraws> drawn = separate_draws(compared, static_cast<int>(ranges.size()));
  if (!drawn || drawn->rest.outputs.size() - results.size() > most_tests) return std::nullopt;

  std::vector<WordCircuit::Input> inputs;
  const auto add_field = [&](Kind kind, int source, int first_part) {
    layout.fields.push_back(binary_encoding(ranges[layout.fields.size()], layout.cell_bits));
    for (int bit = 0; bit < layout.fields.back().bits; ++bit) inputs.push_back({kind, source, first_part + bit});
    layout.cell_bits += layout.fields.back().bits;
  };
  for (int i = 0; i < std::ssize(placed.by_column.outputs); ++i) add_field(Kind::column, i, 0);
  for (int i = 0; i < std::ssize(placed.by_row.outputs); ++i) add_field(Kind::row, i, 0);
  int result_bits = 0;
  for (const Encoding& result : results) result_bits += result.bits;
  for (int draw = 0; draw < std::ssize(drawn->draws); ++draw) {
    for (int test = 0; test < drawn->draws[draw].tests(); ++test) {
      ranges.push_back(Range::any(Type::boolean));
      add_field(Kind::test, draw, test);
      results.push_back({.bits = 1});
    }
  }

  std::optional<Circuit> circuit = bit_slice(drawn->rest, ranges, layout, results);
  if (!circuit) return std::nullopt;
  return WordCircuit{std::move(*circuit),      result_bits,
                     std::move(inputs),        std::move(placed.by_column),
                     std::move(placed.by_row), std::move(drawn->draws)};
}

}  // namespace

std::optional<WordCircuit> slice_words(const Graph& graph, const std::vector<Range>& fields, const Layout& layout,
                                       std::vector<Encoding> results, int most_gates) {
  if (graph.size() > max_sliced_nodes) return std::nullopt;
  try {
    std::optional<WordCircuit> sliced = separate_and_slice(graph, fields, layout, std::move(results));
    return sliced && sliced->circuit.gate_count() <= most_gates ? std::move(sliced) : std::nullopt;
  } catch (const Builder::TooLarge&) {
    return std::nullopt;
  }
}

std::string to_string(const WordCircuit& sliced) {
  using Kind = WordCircuit::Input::Kind;
  std::string text;
  int plane = sliced.stored_planes();
  for (const auto& [kind, source, part] : sliced.inputs) {
    text += fmt::format("plane{} = ", plane++);
    if (kind != Kind::test) {
      text += fmt::format("bit {} of {} value {}\n", part, kind == Kind::column ? "column" : "row", source);
    } else if (const Draw& draw = sliced.draws[source]; draw.kind == Draw::Kind::contest) {
      text += fmt::format("wins[{}, {}]\n", draw.askers[part].x, draw.askers[part].y);
    } else {
      text += fmt::format("{}{} < {:#x}\n", draw.kind == Draw::Kind::noise ? "noise" : "chance", draw.number,
                          draw.thresholds[part]);
    }
  }
  return text + to_string(sliced.circuit);
}

}  // namespace biota::dsl::cell
