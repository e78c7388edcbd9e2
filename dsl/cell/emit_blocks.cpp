#include "dsl/cell/emit_blocks.hpp"

#include "base/text.hpp"
#include "dsl/cell/emit_graph.hpp"
#include "dsl/cell/entry_points.hpp"

namespace biota::dsl::cell {
namespace {

/// A circuit becomes loops over the parts of a block. A gate that reads another in a different row must wait for all of
/// that one, so it is in a later loop.
class BlockCircuitEmitter {
 public:
  BlockCircuitEmitter(CodeWriter& out, const Circuit& circuit)
      : out_(out), circuit_(circuit), loops_(circuit.node_count()), is_kept_(circuit.node_count()) {
    for (int node = circuit.first_gate(); node < circuit.node_count(); ++node)
      loops_[node] = first_loop_after(circuit.gate_of(node).inputs);
    last_loop_ = std::max(first_loop_after(circuit.outputs), std::ranges::max(loops_));
    for (int node = circuit.first_gate(); node < circuit.node_count(); ++node)
      keep_inputs(circuit.gate_of(node).inputs, loops_[node]);
    keep_inputs(circuit.outputs, last_loop_);
  }

  void run(const Target& target) {
    // Unrolled, a small circuit stays in registers. A large one would not, and would be slow to compile.
    constexpr int most_unrolled_instructions = 640;
    const bool unrolls =
        target.is_cuda() || circuit_.gate_count() * 4096 / target.vector_bits <= most_unrolled_instructions;
    const int planes = circuit_.plane_count();
    out_.open("static BIOTA_INLINE void advance(Block (&cells)[{}])", planes);
    out_.line("Block next[{}];", planes);
    for (int node = circuit_.first_gate(); node < circuit_.node_count(); ++node) {
      if (is_kept_[node]) out_.line("Block {};", block_of(node));
    }
    for (int loop = 0; loop <= last_loop_; ++loop) {
      out_.line("{}", unrolls ? "BIOTA_UNROLL" : "BIOTA_NO_UNROLL");
      out_.open("for (i32 i = 0; i < block_parts; ++i)");
      emit_gates(loop);
      for (int plane = 0; plane < planes && loop == last_loop_; ++plane) {
        const Signal output = circuit_.outputs[plane];
        out_.line("next[{}][i] = {}{};", plane, output.inverted ? "~" : "", rows_of(output, loop));
      }
      out_.close();
    }
    out_.line("BIOTA_UNROLL");
    out_.line("for (i32 i = 0; i < {0} * block_parts; ++i) cells[i % {0}][i / {0}] = next[i % {0}][i / {0}];", planes);
    out_.close();
  }

 private:
  int first_loop_after(std::span<const Signal> inputs) const {
    int loop = 0;
    for (const Signal& input : inputs) {
      if (circuit_.is_gate(input.node)) loop = std::max(loop, loops_[input.node] + (input.at.y != 0 ? 1 : 0));
    }
    return loop;
  }

  void keep_inputs(std::span<const Signal> inputs, int loop) {
    for (const Signal& input : inputs) is_kept_[input.node] = is_kept_[input.node] || loops_[input.node] < loop;
  }

  std::string block_of(int node) const {
    return circuit_.is_gate(node) ? fmt::format("kept{}", node - circuit_.first_gate())
                                  : fmt::format("cells[{}]", node - 1);
  }

  /// It ignores the signal's inversion.
  std::string rows_of(Signal signal, int loop) const {
    if (signal.is_constant()) return "Rows{}";
    const std::string rows = circuit_.is_gate(signal.node) && loops_[signal.node] == loop
                                 ? fmt::format("g{}", signal.node - circuit_.first_gate())
                                 : fmt::format("rows_at<{}>({}, i)", signal.at.y, block_of(signal.node));
    return signal.at.x == 0 ? rows : fmt::format("shifted<{}>({})", signal.at.x, rows);
  }

  void emit_gates(int loop) {
    for (int node = circuit_.first_gate(); node < circuit_.node_count(); ++node) {
      if (loops_[node] != loop) continue;
      const Gate& gate = circuit_.gate_of(node);
      std::vector<std::string> inputs;
      for (const Signal& input : gate.inputs)
        inputs.push_back(rows_of(input.is_constant() ? gate.inputs[0] : input, loop));
      const int number = node - circuit_.first_gate();
      out_.line("Rows g{} = row_gate<{:#04x}>({});", number, gate.table, list_words(inputs));
      if (is_kept_[node]) out_.line("{}[i] = g{};", block_of(node), number);
    }
  }

  CodeWriter& out_;
  const Circuit& circuit_;
  /// By node.
  std::vector<int> loops_;
  std::vector<bool> is_kept_;
  int last_loop_ = 0;
};

void emit_cell_function(CodeWriter& out, std::string_view name, const Graph& graph, std::string_view tables) {
  out.line("template <class Cell>");
  out.open("static BIOTA_INLINE i32 {}(const Cell& cell)", name);
  out.line("Maths maths;");
  out.line("return {};", emit_graph(out, graph, tables)[0]);
  out.close();
}

void emit_rule(CodeWriter& out, const BlockPlan& plan, const Target& target) {
  for (int phase = 0; phase < std::ssize(plan.graphs); ++phase)
    emit_tables(out, plan.graphs[phase], fmt::format("phase{}", phase));
  if (plan.summand) emit_tables(out, *plan.summand, "summand");
  out.open("struct Rule");
  out.line("static constexpr i32 planes = {}, reach = {}, side = {}, phases = {};", plan.layout.planes,
           plan.layout.reach, 1 << plan.layout.tile_level(), plan.layout.phases);
  for (int phase = 0; phase < plan.layout.phases; ++phase) {
    out.open("struct {}", phase == 0 ? "Phase" : "OddPhase");
    plan.layout.is_on_planes ? BlockCircuitEmitter(out, plan.circuits[phase]).run(target)
                             : emit_cell_function(out, "next", plan.graphs[phase], fmt::format("phase{}", phase));
    out.close(";");
  }
  if (plan.layout.phases == 1) out.line("using OddPhase = Phase;");
  if (plan.summand) {
    emit_cell_function(out, "summand", *plan.summand, "summand");
  } else if (!plan.layout.is_on_planes && plan.layout.reach > 1) {
    out.line("template <class Cell> static BIOTA_INLINE i32 summand(const Cell&) {{ return 0; }}");
  }
  out.close(";");
}

}  // namespace

std::string emit_blocks(const BlockPlan& plan, const Target& target) {
  const std::string_view kind = plan.layout.is_on_planes ? "plane" : "byte";
  CodeWriter out;
  out.line("#define BIOTA_VECTOR_BITS {}", target.vector_bits);
  out.include(fmt::format("automata/{}_blocks.hpp", kind));
  out.blank();
  out.line("namespace biota::kernels {{");
  out.blank();
  emit_rule(out, plan, target);
  out.blank();
  const auto define = [&](const auto& kernel, std::string_view function) {
    out.line("{}", kernel.definition(block_kernel_threads, function));
  };
  if (!plan.layout.is_on_planes) define(entry::gather_tiles, "gather_tile_row<Rule>");
  define(entry::advance_tiles, fmt::format("advance_{}_tile<Rule>", kind));
  if (plan.layout.reach == 1 && !target.is_cuda())
    define(entry::advance_leaves, fmt::format("advance_{}_leaves<Rule>", kind));
  out.blank();
  out.line("}}  // namespace biota::kernels");
  return out.text();
}

}  // namespace biota::dsl::cell
