#include "host/automata/hipster_language.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "dsl/cell/emit.hpp"
#include "dsl/cell/parameters.hpp"
#include "dsl/hipster/checker.hpp"
#include "dsl/hipster/lower.hpp"
#include "dsl/hipster/parser.hpp"
#include "host/automata/compiled_engine.hpp"
#include "host/automata/grid_automaton.hpp"
#include "host/automata/hipster_legend.hpp"
#include "host/automata/hipster_start.hpp"
#include "host/automata/lane_batch.hpp"
#include "host/automata/placing.hpp"
#include "host/automata/reference_engine.hpp"
#include "kernels/embedded.hpp"

namespace biota::host::automata {
namespace {

namespace hipster = dsl::hipster;
using model::Request;

constexpr kernels::EmbeddedFile self_test_files[] = {
#include "host/automata/self_tests.inc"
};

/// Throws an Error unless cells that were saved with one shape can go on with another.
void require_same_cells(const Shape& saved, const Shape& shape, const std::filesystem::path& checkpoint) {
  if (saved.x != shape.x || saved.y != shape.y || saved.dimensions != shape.dimensions)
    throw Error("a setting or an edit cannot change the size of the grid or its rim in {}", checkpoint.string());
  bool is_any_kept = saved.fields.empty();
  for (const dsl::cell::Field& field : shape.fields) {
    const auto before = std::ranges::find(saved.fields, field.name, &dsl::cell::Field::name);
    if (before == saved.fields.end()) continue;
    if (before->type != field.type || before->labels != field.labels)
      throw Error("the type of the field '{}' cannot change in {}", field.name, checkpoint.string());
    is_any_kept = true;
  }
  if (!is_any_kept) throw Error("the program has none of the fields of {}", checkpoint.string());
}

std::vector<std::string> measure_names(const hipster::Program& program) {
  std::vector<std::string> names;
  for (const hipster::Program::Measure& measure : program.measures) names.push_back(measure.name);
  return names;
}

dsl::cell::Precision precision_of(const Request& request) {
  return static_cast<dsl::cell::Precision>(request.choice_option("precision", {"double", "single"}));
}

}  // namespace

struct HipsterLanguage::Loaded {
  Translation translation;
  hipster::Program program;
  decltype(GridProgram::save) save;

  FirstCells first_cells(const Request& request, const device::Backend& backend) const {
    FirstCells cells = first_generation(translation.source, program, request, backend);
    if (translation.place) translation.place(cells.on_host());
    return cells;
  }

  /// The kernels depend on the values that the initialiser leaves, so it is run.
  std::pair<dsl::cell::Automaton, dsl::cell::Plan> planned(const Request& request, const Target& target,
                                                           device::Device* host) const {
    const auto is_boolean = [](const dsl::cell::Field& field) { return field.type == Type::boolean; };
    const std::vector<dsl::cell::Range> ranges =
        std::all_of(program.shape.fields.begin(), program.shape.fields.end(), is_boolean)
            ? std::vector(program.shape.fields.size(), dsl::cell::Range::any(Type::boolean))
            : first_cells(request, only_host(host)).ranges();
    dsl::cell::Automaton automaton = lower(program);
    dsl::cell::Plan plan = make_plan(automaton, ranges, target);
    return {std::move(automaton), std::move(plan)};
  }

  std::unique_ptr<model::Simulation> assemble(Origin origin, FirstCells first, const Request& request,
                                              const device::Backend& backend) && {
    origin.warn = request.warn;
    origin.wrap_inspector = std::move(translation.wrap_inspector);
    const bool until_stable = request.option("until-stable").has_value();
    if (until_stable && !is_autonomous(lower(program)))
      throw UsageError(
          "--until-stable does not apply to a program that uses noise(), chance(), swap() or generation(): a state "
          "that "
          "comes again need not lead to the same next one. --until takes any condition");
    for (const hipster::Program::Constant& constant : program.constants) {
      if (constant.type != hipster::Type::neighbour)
        origin.constants.push_back({constant.name, cell_type(constant.type), constant.value});
    }

    std::vector<std::string> names = measure_names(program);
    std::optional<CellMeasures> measures =
        CellMeasures::requested(request, {program.shape.x.cyclic, program.shape.y.cyclic});
    const auto shared = std::make_shared<const hipster::Program>(std::move(program));
    origin.legend = [shared, source = std::make_shared<Source>(std::move(translation.source))] {
      return legend_of(shared, *source);
    };
    const auto make_engine = [shared, backend, seed = origin.seed](FirstCells cells) {
      return backend.device ? make_compiled_engine(lower(*shared), std::move(cells), seed, backend)
                            : make_reference_engine(shared, std::move(cells.on_host()), seed);
    };
    auto automaton =
        make_grid_automaton(std::move(origin), {std::move(save), make_engine, std::move(names)}, std::move(first));
    automaton->add_measures(std::move(measures));
    if (until_stable) automaton->stop_when_stable();
    return automaton;
  }
};

HipsterLanguage::Loaded HipsterLanguage::load(const Source& source, const Request& request) const {
  Translation translation = translate(source, request);
  hipster::Program program =
      hipster::load_program(translation.source, request.settings, request.warn, precision_of(request), request.varied);
  if (!request.varied.empty() && request.deserves_own_kernels(static_cast<f64>(program.shape.cells())))
    program = hipster::load_program(translation.source, request.settings, {}, precision_of(request));
  if (program.shape.is_single()) translation.kept_options["precision"] = "single";
  Settings saved = request.settings;
  for (const auto& [name, value] : translation.kept_options)
    saved[std::string(model::saved_option_prefix) + name] = value;
  const auto save = [source, saved](io::CheckpointWriter& checkpoint) {
    model::write_saved_program(checkpoint, source, saved);
  };
  return {std::move(translation), std::move(program), save};
}

model::OptionSpec HipsterLanguage::precision_option() {
  return {"precision", model::OptionSpec::Kind::value, "double|single",
          "Whether floats have 64 bits or 32 (default: double)"};
}

std::vector<model::OptionSpec> HipsterLanguage::options() const {
  using Kind = model::OptionSpec::Kind;
  std::vector<model::OptionSpec> all{
      {"init", Kind::value, "NAME", "The initialiser to run (default: the first)"},
      {"loop-budget", Kind::value, "N", "Passes that an initialiser's loops may make (default: 2^28 + 64 a cell)"},
      precision_option(),
      stability_option(),
      model::measure_option()};
  for (const model::OptionSpec& option : placing_options()) all.push_back(option);
  return all;
}

bool HipsterLanguage::recognises(const Source& source) const { return hipster::looks_like_hipster(source); }

void HipsterLanguage::check(const Source& source, const Request& request) const {
  const hipster::Program program = load(source, request).program;
  find_initialiser(program, request.option("init"));
  const Placing checked(request, program.shape);
  CellMeasures::requested(request, {});
}

std::string HipsterLanguage::emit(const Source& source, const Request& request, const Target& target,
                                  device::Device* host) const {
  const auto [automaton, plan] = load(source, request).planned(request, target, host);
  return emit_kernels(automaton, plan);
}

std::string HipsterLanguage::explain(const Source& source, const Request& request, const Target& target,
                                     device::Device* host) const {
  const auto [automaton, plan] = load(source, request).planned(request, target, host);
  return dsl::cell::explain(automaton, plan);
}

std::unique_ptr<model::Simulation> HipsterLanguage::start(const Source& source, const Request& request,
                                                          const device::Backend& backend) const {
  Loaded loaded = load(source, request);
  require_room(loaded.program.shape, backend);
  FirstCells cells = loaded.first_cells(request, backend);
  Origin start{std::string(name()), request.seed.value_or(Request::default_seed)};
  for (const hipster::Routine& routine : loaded.program.initialisers) {
    if (routine.name == request.option("init")) start.initialiser = start.initialisers.size();
    start.initialisers.push_back(routine.name);
  }
  return std::move(loaded).assemble(std::move(start), std::move(cells), request, backend);
}

std::unique_ptr<model::Simulation> HipsterLanguage::resume(io::CheckpointReader& checkpoint, const Request& request,
                                                           const device::Backend& backend) const {
  request.reject_for_checkpoint({"init", "pattern", "pattern-field", "pattern-at", "creature", "size"}, "cells");
  const auto [source, saved] = model::read_saved_program(checkpoint);
  const auto [seed, step] = model::read_progress(checkpoint, request.seed);

  Request before;
  model::add_saved_settings(before, saved);
  if (request.option("precision") && precision_of(request) != precision_of(before)) {
    throw UsageError("--precision cannot change that of the checkpoint {}, which is {}", checkpoint.path().string(),
                     before.option("precision").value_or("double"));
  }
  Request now = before;
  now.varied = request.varied;
  now.steps_of_setting = request.steps_of_setting;
  auto [program, settings] = model::resumed_program(source, before.settings, request);
  now.settings = std::move(settings);
  Loaded loaded = load(program, now);
  const Shape& shape = loaded.program.shape;
  const Shape saved_shape =
      request.program || now.settings != before.settings ? load(source, before).program.shape : shape;
  require_same_cells(saved_shape, shape, checkpoint.path());
  require_room(shape, backend);
  FirstCells cells(read_cells(checkpoint, saved_shape, grid_for(shape, backend)));
  return std::move(loaded).assemble({std::string(name()), seed, step}, std::move(cells), request, backend);
}

std::optional<std::string> HipsterLanguage::difference_from(io::CheckpointReader& checkpoint, const Source* source,
                                                            const Request& request) const {
  Settings asked = request.settings;
  if (request.option("precision") == "single") asked[std::string(model::saved_option_prefix) + "precision"] = "single";
  return model::difference_from_saved_program(checkpoint, source, asked);
}

std::unique_ptr<model::Batch> HipsterLanguage::batch(const Source& source, const Request& request,
                                                     const device::Backend& backend) const {
  const auto describe = [this, source, host = backend.host](const Request& own) -> std::optional<LaneSetting> {
    if (own.option("pattern") || own.option("until-stable")) return std::nullopt;
    Loaded loaded = load(source, own);
    const hipster::Program& program = loaded.program;
    if (loaded.translation.place || !suits_lanes(program.shape) || (program.declares_measures && !host))
      return std::nullopt;
    const auto automaton = std::make_shared<dsl::cell::Automaton>(lower(program));
    // Gates hold no floats, so runs go together only if theirs are the same.
    automaton->updater = with_values(automaton->updater, automaton->parameters, Type::real);
    LaneSetting setting{
        .automaton = automaton, .parameters = automaton->parameters, .statistics = sums_of, .hash = hash_of};
    if (program.declares_measures) setting.measure_names = measure_names(program);
    const auto starter = std::make_shared<SeedInitialiser>(std::move(loaded.translation.source),
                                                           std::move(loaded.program), own, host.get());
    setting.fill = [starter](u64 seed, std::span<u8> rows) { return starter->fill(seed, rows); };
    return setting;
  };
  return make_lane_batch(describe, request, backend);
}

std::vector<Source> HipsterLanguage::self_tests() const { return model::sources_of(self_test_files); }

const model::Language& hipster_language() {
  static const HipsterLanguage language;
  return language;
}

}  // namespace biota::host::automata
