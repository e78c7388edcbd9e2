#include "dsl/cell/emit_pipeline.hpp"

#include <set>

#include "base/text.hpp"

namespace biota::dsl::cell {
namespace {

/// In one loop, every phase of a node is kept for as long.
KeptColumns kept_in_one_loop(const Pipeline& pipeline, int phases) {
  KeptColumns kept(pipeline.circuit.node_count());
  for (int node = 1; node < pipeline.circuit.node_count(); ++node) {
    for (int phase = 0; phase < phases; ++phase) kept[node][phase] = pipeline.schedule.kept[node];
  }
  return kept;
}

/// Words are named for their node and phase: `p0_1` is phase 1 of plane 0 and `g3_1` that of gate 3. The value of
/// two rows ago is `carried.g3_1[1]`. Code for one phase at a time numbers columns in place of phases, from the cell in
/// hand, and `p0_m1` is the one to the left.
class PipelineEmitter {
 public:
  PipelineEmitter(CodeWriter& out, const Pipeline& pipeline, int phases, bool by_phase, bool bounded)
      : out_(out),
        circuit_(pipeline.circuit),
        schedule_(pipeline.schedule),
        phases_(phases),
        by_phase_(by_phase),
        bounded_(bounded),
        kept_(by_phase ? kept_by_column(pipeline, bounded) : kept_in_one_loop(pipeline, phases)),
        flipped_(circuit_.node_count()) {
    // A gate is free to invert its result, and so are its users to undo that. An output would need another gate.
    for (const Signal& output : circuit_.outputs)
      flipped_[output.node] = output.inverted && circuit_.is_gate(output.node);
  }

  void run() {
    out_.open("struct Carried");
    for_each_kept([&](int node, int phase, int rows) { out_.line("Word {}[{}];", name(node, phase), rows); });
    out_.close(";");
    out_.blank();
    open_function();
    // One phase is finished before the next begins, which keeps few words live at a time.
    for (int phase = 0; phase < (by_phase_ ? 1 : phases_); ++phase) {
      for (int plane = 0; plane < circuit_.plane_count(); ++plane) emit_output(plane, phase);
    }
    for_each_kept([&](int node, int phase, int /*rows*/) { define(node, phase); });
    for_each_kept([&](int node, int phase, int rows) {
      const std::string word = name(node, phase);
      Line& line = lines_.emplace_back(Line{fmt::format("carry(carried.{0}, {0});", word), {word}});
      for (int row = 0; row + 1 < rows; ++row) line.reads.push_back(fmt::format("carried.{}[{}]", word, row));
    });
    put_last_uses_first();
    for (const Line& line : lines_) {
      const std::vector<std::string>& words = line.reads;
      out_.line("{}", line.table
                          ? fmt::format("Word {} = gate<{:#04x}>({});", line.text, *line.table, list_words(words))
                          : line.text);
    }
    out_.close();
  }

 private:
  /// A finished statement, or the name of a gate that has a table.
  struct Line {
    std::string text;
    std::vector<std::string> reads;
    std::optional<u8> table;
  };

  void open_function() {
    if (by_phase_) {
      out_.line("template <bool at_edge, i32 phase>");
      out_.open("static BIOTA_INLINE void advance(Carried& carried, const Word* row, Word* next, const Word* inside)");
      return;
    }
    out_.line("template <bool at_edge>");
    out_.open("static BIOTA_INLINE void advance(Carried& carried, Word* row, const Word* inside)");
    for (int word = 0; word < circuit_.plane_count() * phases_; ++word)
      out_.line("Word {} = row[{}];", name(1 + word / phases_, word % phases_), word);
  }

  /// `vpternlog` overwrites its first operand, which saves a move if that word is not needed again.
  void put_last_uses_first() {
    std::set<std::string> needed;
    for (auto line = lines_.rbegin(); line != lines_.rend(); ++line) {
      std::vector<std::string>& words = line->reads;
      for (std::size_t i = 1; i < words.size() && line->table && needed.contains(words[0]); ++i) {
        std::array<u64, 3> operands{tables::a, tables::b, tables::c};
        std::swap(operands[0], operands[i]);
        std::swap(words[0], words[i]);
        line->table = apply_table(*line->table, operands[0], operands[1], operands[2]);
      }
      needed.insert(words.begin(), words.end());
    }
  }

  template <class Visit>
  void for_each_kept(Visit visit) const {
    for (int node = 1; node < circuit_.node_count(); ++node) {
      for (const auto& [phase, rows] : kept_[node]) {
        if (rows > 0) visit(node, phase, rows);
      }
    }
  }

  std::string name(int node, int phase) const {
    const bool is_gate = circuit_.is_gate(node);
    return fmt::format("{}{}_{}{}", is_gate ? 'g' : 'p', node - (is_gate ? circuit_.first_gate() : 1),
                       phase < 0 ? "m" : "", std::abs(phase));
  }

  void emit_output(int plane, int phase) {
    const Signal output = circuit_.outputs[plane];
    std::string next = word(output, schedule_.output_lag, phase);
    std::vector<std::string> reads{next};
    if (output.inverted != flipped_[output.node]) next = "~" + next;
    if (bounded_) {
      const std::string old = word(Circuit::plane(plane, {}), schedule_.output_lag, phase);
      reads.push_back(old);
      next = fmt::format("update_inside<at_edge>(inside[{}], {}, {})", by_phase_ ? "phase" : std::to_string(phase),
                         next, old);
    }
    lines_.push_back({by_phase_ ? fmt::format("next[{} + phase] = {};", plane * phases_, next)
                                : fmt::format("row[{}] = {};", plane * phases_ + phase, next),
                      reads});
  }

  /// Emits what is needed for a signal's word, and gives an expression for it, ignoring its inversion.
  std::string word(Signal signal, int user_lag, int phase) {
    if (signal.is_constant()) return "Word{}";
    const int column = phase + signal.at.x;
    const int shift = by_phase_ ? 0 : static_cast<int>(kernels::floor_divide(column, phases_));
    const int source_phase = column - shift * phases_;
    const int age = schedule_.age(signal, user_lag);
    if (age == 0) define(signal.node, source_phase);
    const std::string base = name(signal.node, source_phase);
    std::string source = age == 0 ? base : fmt::format("carried.{}[{}]", base, age - 1);
    if (shift == 0) return source;
    std::string shifted = fmt::format("{}_{}{}{}", base, shift > 0 ? "right" : "left", std::abs(shift),
                                      age == 0 ? "" : fmt::format("_back{}", age));
    if (defined_.insert(shifted).second) {
      lines_.push_back({fmt::format("Word {} = bits_from<{}>({});", shifted, shift, source), {source}});
    }
    return shifted;
  }

  void define(int node, int phase) {
    if (!defined_.insert(name(node, phase)).second) return;
    if (!circuit_.is_gate(node)) {
      if (by_phase_) {
        lines_.push_back({fmt::format("Word {} = phase_of<phases, phase + {}>(row + {});", name(node, phase), phase,
                                      (node - 1) * phases_)});
      }
      return;
    }
    const Gate& gate = circuit_.gate_of(node);
    std::vector<std::string> words(3);
    std::array<u64, 3> operands{tables::a, tables::b, tables::c};
    for (std::size_t i = 0; i < 3; ++i) {
      words[i] = gate.inputs[i].is_constant() ? words[0] : word(gate.inputs[i], schedule_.lag[node], phase);
      if (flipped_[gate.inputs[i].node]) operands[i] = ~operands[i];
    }
    const u8 table = apply_table(gate.table, operands[0], operands[1], operands[2]) ^ (flipped_[node] ? 0xFFU : 0U);
    lines_.push_back({name(node, phase), words, table});
  }

  CodeWriter& out_;
  const Circuit& circuit_;
  const Schedule& schedule_;
  int phases_;
  bool by_phase_;
  bool bounded_;
  /// By node, and then by phase or column.
  KeptColumns kept_;
  std::vector<bool> flipped_;
  std::set<std::string> defined_;
  std::vector<Line> lines_;
};

}  // namespace

void emit_pipeline(CodeWriter& out, const Pipeline& pipeline, int phases, bool by_phase, bool bounded) {
  PipelineEmitter(out, pipeline, phases, by_phase, bounded).run();
}

}  // namespace biota::dsl::cell
