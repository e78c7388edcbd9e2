#include "dsl/cell/emit_words.hpp"

#include <set>

#include "base/text.hpp"
#include "dsl/cell/emit_gates.hpp"
#include "dsl/cell/emit_graph.hpp"

namespace biota::dsl::cell {
namespace {

using Input = WordCircuit::Input;

class WordEmitter {
 public:
  WordEmitter(CodeWriter& out, const WordCircuit& sliced, int phases)
      : out_(out),
        sliced_(sliced),
        phases_(phases),
        gates_(out, sliced.circuit, [this](int plane, Offset at) { return read(plane, at); }) {}

  void run() {
    out_.line("static constexpr i32 phases = {}, results = {};", phases_, sliced_.results);
    out_.blank();
    out_.line("template <class AnyCells, class Put>");
    out_.open("static BIOTA_INLINE void compute(const AnyCells& cells, const Put& put)");
    for (int phase = 0; phase < phases_; ++phase) {
      for (int result = 0; result < sliced_.results; ++result)
        out_.line("put({}, {}, {});", result, phase, gates_.word(sliced_.circuit.outputs[result].moved({phase, 0})));
    }
    out_.close();
    emit_planes("column", sliced_.by_column, column_planes_);
    emit_planes("row", sliced_.by_row, row_planes_);
  }

 private:
  /// The bits that the gates have asked for, each an output and a bit of it, with their numbers.
  using UsedBits = std::map<std::pair<int, int>, std::size_t>;

  std::string read(int plane, Offset at) {
    if (plane < sliced_.stored_planes()) return GateEmitter::stored(plane, at);
    // An adder may put in a gate of another row and take it off again. Any value serves for that.
    if (at.y != 0) return "Word{}";
    const auto [kind, source, part] = sliced_.inputs[plane - sliced_.stored_planes()];
    if (kind == Input::Kind::test) {
      if (drawn_.emplace(source, at.x).second) emit_draw(source, at.x);
      return fmt::format("tests{}_{}[{}]", source, at.x, part);
    }
    UsedBits& used = kind == Input::Kind::column ? column_planes_ : row_planes_;
    const std::size_t number = used.try_emplace({source, part}, used.size()).first->second;
    return kind == Input::Kind::column ? fmt::format("cells.column_plane({}, {})", number, at.x)
                                       : fmt::format("cells.row_plane({})", number);
  }

  void emit_draw(int number, int phase) {
    const Draw& draw = sliced_.draws[number];
    int first = 0;
    for (const Draw& earlier : std::span(sliced_.draws).first(number)) first += earlier.tests();
    std::vector<std::string> needs;
    std::vector<std::string> parts;
    for (int test = first; test < first + draw.tests(); ++test) {
      needs.push_back(gates_.word(sliced_.circuit.outputs[sliced_.results + test].moved({phase, 0})));
      if (draw.kind == Draw::Kind::contest) {
        parts.push_back(fmt::format("{{{}, {}}}", draw.askers[test - first].x, draw.askers[test - first].y));
      } else {
        parts.push_back(test < kernels::Numbers::most ? fmt::format("cells.threshold({})", test)
                                                      : fmt::format("{:#x}UL", draw.thresholds[test - first]));
      }
    }
    const std::string name = fmt::format("tests{}_{}", number, phase);
    out_.line("Word {}[] = {{{}}};", name, list_words(needs));
    const std::string call =
        draw.kind == Draw::Kind::contest
            ? "contest("
            : fmt::format("{}({}, ", draw.kind == Draw::Kind::noise ? "noise" : "chance", draw.number);
    out_.line("cells.{}{}, {{{}}}, {});", call, phase, list_words(parts), name);
  }

  void emit_planes(std::string_view kind, const Graph& graph, const UsedBits& used) {
    out_.blank();
    out_.line("static constexpr i32 {}_planes = {};", kind, used.size());
    out_.open("static BIOTA_INLINE void by_{}(const BareCell& cell, const Maths& maths, u32* bits)", kind);
    const std::vector<std::string> values = emit_graph(out_, graph, kind);
    for (const auto& [bit, number] : used)
      out_.line("bits[{}] = u32({}) >> {} & 1;", number, values[bit.first], bit.second);
    out_.close();
  }

  CodeWriter& out_;
  const WordCircuit& sliced_;
  int phases_;
  GateEmitter gates_;
  /// Each a draw and a phase.
  std::set<std::pair<int, int>> drawn_;
  UsedBits column_planes_;
  UsedBits row_planes_;
};

}  // namespace

void emit_words(CodeWriter& out, const WordCircuit& sliced, int phases) { WordEmitter(out, sliced, phases).run(); }

kernels::Numbers thresholds_of(const WordCircuit& sliced) {
  kernels::Numbers numbers{};
  int test = 0;
  for (const Draw& draw : sliced.draws) {
    for (const u64 threshold : draw.thresholds) {
      if (test < kernels::Numbers::most) numbers.values[test++] = kernels::from_bits(threshold);
    }
  }
  return numbers;
}

}  // namespace biota::dsl::cell
