#include "host/critters/critter_language.hpp"

#include <set>

#include "base/error.hpp"
#include "dsl/critter/emit.hpp"
#include "dsl/critter/printer.hpp"
#include "dsl/critter/world_file.hpp"
#include "host/critters/compiled_engine.hpp"
#include "host/critters/critter_simulation.hpp"
#include "host/critters/load_world.hpp"
#include "host/critters/reference_engine.hpp"

namespace biota::host::critters {
namespace {

using model::Request;

constexpr kernels::EmbeddedFile self_test_files[] = {
#include "host/critters/self_tests.inc"
};

std::unique_ptr<CritterSimulation> assemble(World world, History history, const Request& request,
                                            const device::Backend& backend) {
  using model::Measure;
  Presentation presentation{
      static_cast<k::Colouring>(request.choice_option("colour", {"species", "genome", "energy"})),
      request.count_option("rank").value_or(1),
      model::requested_measures(request, {Measure::species, Measure::traits, Measure::actions, Measure::lineages})};
  if (presentation.rank == 0) throw UsageError("--rank counts from 1");
  if (history.step > 0 && presentation.measures.contains(Measure::actions) && !history.actions)
    request.warn_of(
        fmt::format("this world's actions have not been counted, so the counts start from step {}", history.step));
  if (history.step > 0 && (request.option("muller") || presentation.measures.contains(Measure::lineages)) &&
      !history.lineages)
    request.warn_of(fmt::format("this world's lineages have not been kept, so they start from step {}", history.step));
  std::vector<std::string> turn_choices{"auto"};
  turn_choices.insert(turn_choices.end(), turn_method_names.begin(), turn_method_names.end());
  const auto choice = request.choice_option("turns", turn_choices);
  const auto turns = choice == 0 ? std::nullopt : std::optional(static_cast<TurnMethod>(choice - 1));
  const auto make_engine = [backend, turns](World start) {
    return backend.device ? make_compiled_engine(start, backend, turns) : make_reference_engine(std::move(start));
  };
  Setting setting = world.setting;
  RestartData restart{make_engine, founders_of(world)};
  return make_simulation(std::move(setting), std::move(history), make_engine(std::move(world)), std::move(presentation),
                         std::move(restart));
}

/// New constants must leave every critter a possible one.
void change_laws(World& world, const Request& request) {
  Laws& laws = world.setting.laws;
  const Laws before = laws;
  apply_requested_constants(request, true, laws);
  if (laws.columns != before.columns || laws.rows != before.rows)
    throw Error("the size of a world in a checkpoint cannot change");
  for (Critter& critter : world.critters) {
    critter.fixed[k::memsize_entry] = std::max(critter.fixed[k::memsize_entry], laws.min_memory);
    critter.fixed[k::energy_entry] = static_cast<i32>(
        std::min<i64>(critter.fixed[k::energy_entry], i64{critter.fixed[k::size_entry]} * laws.energy_per_size));
  }
}

class Critters final : public model::Language {
 public:
  std::string_view name() const override { return "critters"; }
  std::vector<std::string_view> extensions() const override { return {".world", ".critter"}; }

  std::vector<model::OptionSpec> options() const override {
    using Kind = model::OptionSpec::Kind;
    return {
        {"dialect", Kind::value, "fall-2014|spring-2014|fall-2025", "Which specification (default: fall-2014)"},
        {"compatible", Kind::flag, "", "Turn off smell and falling food"},
        {"constants", Kind::value, "FILE", "Lines of NAME value"},
        {"size", Kind::value, "COLUMNSxROWS", "The size of the map, which under fall-2025 is WIDTHxHEIGHT"},
        {"populate", Kind::repeated, "FILE:COUNT", "Critters for random hexes; may be repeated", true},
        {"rock-density", Kind::value, "SHARE", "Random rocks (default: 0.03, or none in a world file)"},
        {"food-density", Kind::value, "SHARE", "Random food (default: 0.05, or none in a world file)"},
        model::OptionSpec{"turns", Kind::value, "auto|in-order|helped|parallel",
                          "How turns are computed; the result is the same"}
            .lasting(),
        model::OptionSpec{"colour", Kind::value, "species|genome|energy", "What a critter's colour shows"}.lasting(),
        model::OptionSpec{"rank", Kind::value, "N",
                          "The genome that --diff and --dump FILE.critter write (default: 1, the commonest)"}
            .lasting(),
        model::measure_option(),
        {"muller", Kind::output, "FILE.svg|png|csv", "A Muller plot: the share of each lineage over time"},
        {"diff", Kind::output, "FILE", "A genome beside its founder's, with the rules that do nothing marked"},
        {"census", Kind::output, "FILE.csv", "The genomes of the living, by head count"},
        {"ancestry", Kind::output, "FILE.nwk|csv", "The ancestry of the living, as Newick or ALife standard CSV"},
    };
  }

  bool recognises(const Source& source) const override {
    return dsl::critter::looks_like_world(source) || dsl::critter::looks_like_critter(source) ||
           dsl::critter::looks_like_constants(source);
  }

  void check(const Source& source, const Request& request) const override {
    Laws laws = requested_dialect(request);
    if (dsl::critter::looks_like_constants(source))
      return dsl::critter::read_constants_file(source, laws, request.warn);
    load_world(source, request);
  }

  std::string emit(const Source& source, const Request& request, const Target& target,
                   device::Device* /*host*/) const override {
    const World world = load_world(source, request);
    std::vector<dsl::critter::Node> native;
    if (!world.critters.empty()) native.push_back(world.critters[0].rules->tree);
    return dsl::critter::emit_turn_kernels(world.setting.laws, target,
                                           target.is_cuda() ? TurnMethod::parallel : TurnMethod::in_order, native) +
           (target.is_cuda() ? dsl::critter::emit_chain_kernel(world.setting.laws) : "") +
           dsl::critter::emit_upkeep_kernels();
  }

  std::string explain(const Source& source, const Request& request, const Target& /*target*/,
                      device::Device* /*host*/) const override {
    const World world = load_world(source, request);
    std::set<u64> seen;
    std::string text;
    for (const Critter& critter : world.critters) {
      if (!seen.insert(critter.rules->digest).second) continue;
      text += fmt::format("# {}\n{}\n{}\n", world.setting.species[critter.species],
                          to_text(critter.rules->tree, world.setting.laws.dialect),
                          list_bytecode(critter.rules->tree, world.setting.laws.dialect));
    }
    return text;
  }

  std::unique_ptr<model::Simulation> start(const Source& source, const Request& request,
                                           const device::Backend& backend) const override {
    return start_world(load_world(source, request), request, backend);
  }

  std::unique_ptr<model::Simulation> resume(io::CheckpointReader& checkpoint, const Request& request,
                                            const device::Backend& backend) const override {
    request.reject_for_checkpoint({"populate", "rock-density", "food-density"}, "world");
    auto [world, history] = read_world(checkpoint);
    Laws& laws = world.setting.laws;
    if (request.option("dialect") && requested_dialect(request).dialect.number != laws.dialect.number)
      throw UsageError("the dialect of a checkpoint cannot change");
    laws.compatible = laws.compatible || request.option("compatible");
    world.setting.seed = request.seed.value_or(world.setting.seed);
    change_laws(world, request);
    return assemble(std::move(world), std::move(history), request, backend);
  }

  /// A server's world may be replaced by one of any size, so neither the file nor `--size` is compared.
  std::optional<std::string> difference_from(io::CheckpointReader& checkpoint, const Source* /*source*/,
                                             const Request& request) const override {
    const Laws saved = read_world(checkpoint).first.setting.laws;
    if (request.option("dialect") && requested_dialect(request).dialect.number != saved.dialect.number)
      return "it is of another dialect";
    if (request.option("compatible") && !saved.compatible) return "it was saved without --compatible";
    Laws asked = saved;
    Request without_size = request;
    without_size.options.erase("size");
    apply_requested_constants(without_size, true, asked);
    return model::difference_in_settings(dsl::critter::settings_of(saved), dsl::critter::settings_of(asked));
  }

  std::vector<Source> self_tests() const override { return model::sources_of(self_test_files); }
};

}  // namespace

std::unique_ptr<CritterSimulation> start_world(World world, const Request& request, const device::Backend& backend) {
  History history = History::starting_with(world.critters);
  return assemble(std::move(world), std::move(history), request, backend);
}

const model::Language& critter_language() {
  static const Critters language;
  return language;
}

}  // namespace biota::host::critters
