#include "host/automata/hipster_language.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "dsl/cell/emit.hpp"
#include "dsl/hipster/checker.hpp"
#include "dsl/hipster/lower.hpp"
#include "dsl/hipster/parser.hpp"
#include "host/automata/compiled_engine.hpp"
#include "host/automata/grid_automaton.hpp"
#include "host/automata/initialise.hpp"
#include "host/automata/lane_batch.hpp"
#include "host/automata/placing.hpp"
#include "host/automata/reference_engine.hpp"
#include "host/automata/split_engine.hpp"
#include "kernels/embedded.hpp"

namespace biota::host::automata {
namespace {

namespace hipster = dsl::hipster;
using model::Request;

constexpr kernels::EmbeddedFile self_test_files[] = {
#include "host/automata/self_tests.inc"
};

/// Refuses at once a grid that no layout could fit, before time goes into initialising it.
void require_room(Shape shape, const device::Backend& backend) {
  if (backend.ranks) shape.y.size = band_of(shape, backend).rows;
  double cell_bits = 0;
  for (const dsl::cell::Field& field : shape.fields) cell_bits += field.type == Type::real ? 64 : 1;
  const double copy = static_cast<double>(shape.cells()) * cell_bits / 8;
  // With a spare GPU it is not yet known where the copies will be.
  if (backend.device && !backend.gpu) backend.device->require_memory(2 * copy, describe_grid(shape));
  const bool copies_on_host = !backend.device || (backend.device == backend.host && !backend.gpu);
  system::require_memory(Grid::least_bytes(shape) + (copies_on_host ? copy : 0), describe_grid(shape));
}

bool same_cells(const Shape& a, const Shape& b) { return a.x == b.x && a.y == b.y; }

/// As much of the grid as this process holds.
Grid grid_for(const Shape& shape, const device::Backend& backend) {
  if (!backend.ranks) return Grid(shape);
  const Band band = band_of(shape, backend);
  return {shape, band.first_row, band.rows};
}

std::vector<std::string> measure_names(const hipster::Program& program) {
  std::vector<std::string> names;
  for (const hipster::Program::Measure& measure : program.measures) names.push_back(measure.name);
  return names;
}

Initialisation initialisation_of(const Request& request) {
  return {request.option("init"), request.seed.value_or(Request::default_seed), request.count_option("loop-budget")};
}

/// A back end on which only serial code is compiled. It does not own `host`, which may be null.
device::Backend only_host(device::Device* host) {
  return {.host =
              host != nullptr ? std::shared_ptr<device::Device>(host, [](device::Device* /*unowned*/) {}) : nullptr};
}

/// Each rank makes its own rows of a nest. It runs all the rest of the initialiser, and keeps its own rows of that.
FirstCells first_generation(const Source& source, const hipster::Program& program, const Request& request,
                            const device::Backend& backend) {
  const Initialisation how = initialisation_of(request);
  const Placing placing(request, program.shape);
  std::optional<Initialiser> initialiser;
  if (how.name || !request.option("pattern")) initialiser.emplace(source, program, how, backend);
  const bool needs_all = backend.ranks && initialiser && initialiser->reads_cells();
  if (needs_all) request.warn_of("the initialiser reads cells, so each rank holds the whole grid while it runs");
  FirstCells cells(grid_for(program.shape, needs_all ? device::Backend{} : backend), true);
  if (initialiser) initialiser->run(cells, how.seed, request.warn);
  if (request.option("pattern")) placing.apply(cells.on_host());
  return cells;
}

/// Makes the first generation of one seed after another.
struct SeedInitialiser {
  SeedInitialiser(const Source& given, const Request& request, device::Device* host)
      : source(given),
        program(hipster::load_program(source, request.settings)),
        initialiser(source, program, initialisation_of(request), only_host(host)) {}

  std::vector<dsl::cell::Range> fill(u64 seed, std::span<u8> rows) {
    const Shape& shape = program.shape;
    if (cells) {
      cells->start_again();
    } else {
      cells.emplace(Grid(shape), true);
    }
    initialiser.run(*cells, seed, {});
    const std::size_t bytes = rows.size() / shape.y.with_rim();
    for (i64 row = 0; row < shape.y.with_rim(); ++row)
      cells->on_host().read_row(row - shape.y.rim, rows.subspan(row * bytes, bytes));
    return cells->ranges();
  }

  Source source;
  hipster::Program program;
  Initialiser initialiser;
  std::optional<FirstCells> cells;
};

class Hipster final : public model::Language {
 public:
  std::string_view name() const override { return "hipster"; }
  std::vector<std::string_view> extensions() const override { return {".hip"}; }

  std::vector<model::OptionSpec> options() const override {
    using Kind = model::OptionSpec::Kind;
    std::vector<model::OptionSpec> all{
        {"init", Kind::value, "NAME", "The initialiser to run (default: the first)"},
        {"loop-budget", Kind::value, "N", "Passes that an initialiser's loops may make (default: 2^28 + 64 a cell)"},
        stability_option()};
    for (const model::OptionSpec& option : placing_options()) all.push_back(option);
    return all;
  }

  bool recognises(const Source& source) const override { return hipster::looks_like_hipster(source); }

  void check(const Source& source, const Request& request) const override {
    const hipster::Program program = hipster::load_program(source, request.settings, request.warn);
    find_initialiser(program, request.option("init"));
    const Placing checked(request, program.shape);
  }

  std::string emit(const Source& source, const Request& request, const Target& target,
                   device::Device* host) const override {
    const auto [automaton, plan] = planned(source, request, target, host);
    return emit_kernels(automaton, plan);
  }

  std::string explain(const Source& source, const Request& request, const Target& target,
                      device::Device* host) const override {
    const auto [automaton, plan] = planned(source, request, target, host);
    return dsl::cell::explain(automaton, plan);
  }

  std::unique_ptr<model::Simulation> start(const Source& source, const Request& request,
                                           const device::Backend& backend) const override {
    hipster::Program program = hipster::load_program(source, request.settings, request.warn);
    require_room(program.shape, backend);
    FirstCells cells = first_generation(source, program, request, backend);
    Origin start{std::string(name()), request.seed.value_or(Request::default_seed)};
    for (const hipster::Routine& routine : program.initialisers) {
      if (routine.name == request.option("init")) start.initialiser = start.initialisers.size();
      start.initialisers.push_back(routine.name);
    }
    return assemble(std::move(start), saver(source, request.settings), std::move(program), std::move(cells), request,
                    backend);
  }

  std::unique_ptr<model::Simulation> resume(io::CheckpointReader& checkpoint, const Request& request,
                                            const device::Backend& backend) const override {
    request.reject_for_checkpoint({"init", "pattern", "pattern-field", "pattern-at"}, "cells");
    const auto [source, saved] = model::read_saved_program(checkpoint);
    const auto [seed, step] = model::read_progress(checkpoint, request.seed);

    Settings settings = request.settings;
    settings.insert(saved.begin(), saved.end());
    hipster::Program program = hipster::load_program(source, settings);
    if (settings != saved && !same_cells(program.shape, hipster::load_program(source, saved).shape)) {
      throw Error("--set cannot change the size of the grid or its rim in the checkpoint {}",
                  checkpoint.path().string());
    }
    require_room(program.shape, backend);
    FirstCells cells(read_cells(checkpoint, grid_for(program.shape, backend)));
    return assemble({std::string(name()), seed, step}, saver(source, settings), std::move(program), std::move(cells),
                    request, backend);
  }

  bool can_be_split() const override { return true; }

  std::unique_ptr<model::Batch> batch(const Source& source, const Request& request,
                                      const device::Backend& backend) const override {
    if (request.option("pattern") || request.option("until-stable") ||
        !suits_lanes(hipster::load_program(source, request.settings).shape))
      return nullptr;
    const auto starter = std::make_shared<SeedInitialiser>(source, request, backend.host.get());
    const auto fill = [starter](u64 seed, std::span<u8> rows) { return starter->fill(seed, rows); };
    BatchedRuns runs{lower(starter->program), 0, fill, sums_of, hash_of};
    if (starter->program.declares_measures) {
      if (!backend.host) return nullptr;
      runs.measure_names = measure_names(starter->program);
    }
    return make_lane_batch(std::move(runs), backend);
  }

  std::optional<std::string> difference_from(io::CheckpointReader& checkpoint, const Source* source,
                                             const Request& request) const override {
    return model::difference_from_saved_program(checkpoint, source, request.settings);
  }

  std::vector<Source> self_tests() const override { return model::sources_of(self_test_files); }

 private:
  /// The kernels depend on the values that the initialiser leaves, so it is run.
  static std::pair<dsl::cell::Automaton, dsl::cell::Plan> planned(const Source& source, const Request& request,
                                                                  const Target& target, device::Device* host) {
    const hipster::Program program = hipster::load_program(source, request.settings, request.warn);
    const auto is_boolean = [](const dsl::cell::Field& field) { return field.type == Type::boolean; };
    const std::vector<dsl::cell::Range> ranges =
        std::all_of(program.shape.fields.begin(), program.shape.fields.end(), is_boolean)
            ? std::vector(program.shape.fields.size(), dsl::cell::Range::any(Type::boolean))
            : first_generation(source, program, request, only_host(host)).ranges();
    dsl::cell::Automaton automaton = lower(program);
    dsl::cell::Plan plan = make_plan(automaton, ranges, target);
    return {std::move(automaton), std::move(plan)};
  }

  using Saver = decltype(GridProgram::save);

  static Saver saver(const Source& source, const Settings& settings) {
    return [source, settings](io::CheckpointWriter& checkpoint) {
      model::write_saved_program(checkpoint, source, settings);
    };
  }

  static std::unique_ptr<model::Simulation> assemble(Origin origin, Saver save, hipster::Program program,
                                                     FirstCells first, const Request& request,
                                                     const device::Backend& backend) {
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
    const auto make_engine = [shared = std::make_shared<const hipster::Program>(std::move(program)), backend,
                              seed = origin.seed](FirstCells cells) {
      return backend.device ? make_compiled_engine(lower(*shared), std::move(cells), seed, backend)
                            : make_reference_engine(shared, std::move(cells.on_host()), seed);
    };
    auto automaton =
        make_grid_automaton(std::move(origin), {std::move(save), make_engine, std::move(names)}, std::move(first));
    if (until_stable) automaton->stop_when_stable();
    return automaton;
  }
};

}  // namespace

const model::Language& hipster_language() {
  static const Hipster language;
  return language;
}

}  // namespace biota::host::automata
