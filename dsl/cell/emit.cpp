#include "dsl/cell/emit.hpp"

#include "base/text.hpp"
#include "dsl/cell/emit_graph.hpp"
#include "dsl/cell/entry_points.hpp"
#include "dsl/cell/measure_plan.hpp"

namespace biota::dsl::cell {
namespace {

class ModuleEmitter {
 public:
  ModuleEmitter(const Automaton& automaton, const Plan& plan)
      : automaton_(automaton),
        shape_(automaton.shape),
        plan_(plan),
        storage_(plan.is_on_planes() ? "planes" : "arrays") {}

  std::string run(std::initializer_list<KernelGroup> groups) {
    head_.line("#define BIOTA_VECTOR_BITS {}", plan_.target.vector_bits);
    include(storage_);
    out_.blank();
    out_.line("namespace biota::kernels {{");
    out_.blank();
    cells();
    for (const KernelGroup group : groups) {
      out_.blank();
      kernels_of(group);
    }
    out_.blank();
    out_.line("}}  // namespace biota::kernels");
    return head_.text() + out_.text();
  }

 private:
  void include(const std::string& file) { head_.include(fmt::format("automata/{}.hpp", file)); }

  template <class Params>
  void define(const EntryPoint<Params>& kernel, std::string_view function) {
    out_.line("{}", kernel.definition(plan_.tiling.block_threads, function));
  }

  /// The types `Field0`, `Field1`, ... and `Cells`.
  void cells() {
    std::vector<std::string> fields;
    for (int field = 0; field < std::ssize(plan_.substeps[0].outputs); ++field) {
      emit_field(out_, field, plan_.ranges[field].type(), plan_.layout);
      fields.push_back(fmt::format("Field{}", field));
    }
    if (plan_.is_on_planes())
      return out_.line("using Cells = PlaneCells<{}, {}>;", plan_.layout.cell_bits, plan_.layout.phases);
    out_.line("using Cells = FieldList<{}>;", fields.empty() ? "" : list_words(fields));
  }

  void kernels_of(KernelGroup group) {
    switch (group) {
      case KernelGroup::stepping: return stepping();
      case KernelGroup::measures: return measures();
      case KernelGroup::survey:
        include("survey");
        define(entry::survey, "survey_cells<Cells>");
        return define(entry::move_rows, "move_row<Cells>");
      case KernelGroup::seams: include("seams"); return define(entry::fill_border, "fill_border<Cells>");
      case KernelGroup::render:
        include("render");
        mapper();
        return define(entry::render, "render_pixel<Mapper>");
      case KernelGroup::live:
        include("live");
        mapper();
        define(entry::draw_live, "draw_live<Mapper, Cells>");
        return define(entry::summarise, "summarise_band<Cells>");
    }
  }

  void rule(const std::string& name, std::size_t substep) {
    const Tiling& tiling = plan_.tiling;
    out_.open("struct {}", name);
    out_.line("using Fields = Cells;");
    out_.line("static constexpr bool cyclic_x = {}, cyclic_y = {};", shape_.x.cyclic, shape_.y.cyclic);
    out_.line("static constexpr i32 reach_x = {}, reach_y = {}, wrapped_columns = {};", plan_.reach.x, plan_.reach.y,
              plan_.margins().x);
    out_.line("static constexpr i32 depth = {}, strip = {}, halo = {}, band = {};", tiling.depth, tiling.strip,
              tiling.halo, tiling.band);
    plan_.strategy->emit_rule(out_, shape_, plan_, substep);
    out_.close(";");
    out_.blank();
  }

  void measures() {
    include("measures");
    int number = 0;
    for (const MeasurePlan& planned : plan_measures(automaton_, plan_)) {
      define(entry::measure.numbered(number), emit_measure(out_, number, planned, plan_));
      define(entry::fold_results.numbered(number), fmt::format("fold_results<Measure{}>", number));
      ++number;
    }
  }

  void stepping() {
    const Strategy& strategy = *plan_.strategy;
    const Skeleton skeleton = strategy.skeleton(plan_.target);
    include(skeleton.file);
    include("activity");
    for (const std::string& file : strategy.stage_files(plan_.target)) include(file);
    strategy.emit_stages(out_, shape_, plan_);
    emit_tables(out_, plan_.substeps[0], "updater");
    rule("Rule", 0);
    const bool fixed_depth = plan_.tiling.fixed_depth;
    define(entry::advance, fmt::format("{}<Rule{}>", skeleton.function, fixed_depth ? ", Rule::depth" : ""));
    if (fixed_depth) define(entry::advance_one, fmt::format("{}<Rule, 1>", skeleton.function));
    for (int substep = 1; substep < std::ssize(plan_.substeps); ++substep) {
      out_.blank();
      rule(fmt::format("Rule{}", substep), substep);
      define(entry::advance.numbered(substep), fmt::format("{}<Rule{}>", skeleton.function, substep));
    }
    int number = 0;
    for (const Stage& stage : strategy.stages()) define(entry::stage.numbered(number++), stage.function);
    number = 0;
    for (const auto& [sum, convolution] : strategy.convolutions()) {
      for (const auto& kernel : {entry::transform_columns, entry::filter_rows, entry::restore_columns})
        define(kernel.numbered(number), fmt::format("{}<Rule, {}>", kernel.name, sum));
      ++number;
    }
    define(entry::wrap_columns, fmt::format("wrap_columns_of_{}<Rule>", storage_));
    define(entry::wrap_rows, "copy_wrapped_rows");
    define(entry::note_changes, "note_changes<Rule>");
    define(entry::activate_patches, "activate_patches<Rule>");
  }

  void mapper() {
    emit_tables(out_, automaton_.mapper, "mapper");
    out_.open("struct Mapper");
    out_.open("static BIOTA_INLINE i32 colour(const ShownCell& cell, const Maths& maths)");
    out_.line("return {};", emit_graph(out_, automaton_.mapper, "mapper", plan_.precision)[0]);
    out_.close();
    out_.close(";");
  }

  const Automaton& automaton_;
  const Shape& shape_;
  const Plan& plan_;
  std::string storage_;
  CodeWriter head_;
  CodeWriter out_;
};

}  // namespace

std::string emit_kernels(const Automaton& automaton, const Plan& plan, std::initializer_list<KernelGroup> groups) {
  return ModuleEmitter(automaton, plan).run(groups);
}

std::string emit_kernels(const Automaton& automaton, const Plan& plan) {
  return fmt::format(
      "// {}\n{}", describe(plan),
      emit_kernels(automaton, plan, {KernelGroup::stepping, KernelGroup::measures, KernelGroup::render}));
}

}  // namespace biota::dsl::cell
