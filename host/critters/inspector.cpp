#include "host/critters/inspector.hpp"

#include "dsl/critter/printer.hpp"
#include "host/critters/editor.hpp"
#include "host/critters/evolution_reports.hpp"
#include "host/critters/exports.hpp"

namespace biota::host::critters {
namespace {

using model::Arguments;
using model::Json;

const std::vector<std::string> colourings{"species", "genome", "energy"};

/// In the order of their Kinds, from `wait`.
std::vector<std::string> action_names() {
  std::vector<std::string> names;
  for (auto kind = static_cast<int>(k::Kind::wait); kind <= static_cast<int>(k::Kind::serve); ++kind)
    names.emplace_back(dsl::critter::spelling(static_cast<k::Kind>(kind)));
  return names;
}

class CritterInspector final : public model::Inspector {
 public:
  explicit CritterInspector(CritterSimulation& world) : world_(world) {}

  f64 usual_rate() const override { return 20; }
  model::Canvas canvas() const override { return world_.canvas(); }

  bool draw(const kernels::Viewport& viewport, const Arguments& look, const model::Surface& surface) override {
    world_.engine().draw(viewport, colouring_in(look), surface, true);
    return true;
  }

  Json ask(std::string_view topic, const Arguments& arguments) override {
    if (topic == "about") return about();
    if (topic == "critter") return describe(critter_with(arguments), arguments);
    if (topic == "census") return census(arguments);
    if (topic == "genome") return genome(critter_with(arguments));
    if (topic == "lineages") return lineages(arguments);
    if (topic != "hex") throw model::no_such_topic(topic);
    const Place place = arguments.has("x") ? place_under(arguments) : place_from(arguments);
    if (const auto problem = place_problem(place, world_.setting().laws))
      throw model::NotFound("column {}, row {} {}", place.column, place.row, *problem);
    const HexContent content = world_.engine().look(spot_of(place, dialect()));
    return {{"col", place.column},
            {"row", place.row},
            {"rock", content.ground == rock},
            {"food", std::max(content.ground, 0)},
            {"critter", content.critter ? describe(*content.critter, arguments) : Json()}};
  }

  Json edit(std::string_view name, const Arguments& arguments) override {
    if (name == "place") return place_things(world_, arguments);
    if (name == "clear") {
      clear_hex(world_, place_from(arguments));
    } else if (name == "remove") {
      world_.engine().remove_critter(critter_with(arguments).spot);
    } else if (name == "randomise") {
      randomise(world_, arguments);
    } else if (name == "control") {
      const auto action =
          static_cast<k::Kind>(static_cast<int>(k::Kind::wait) + arguments.choice("action", action_names()));
      if (action == k::Kind::tag && !dialect().has_tag)
        throw UsageError("the {} dialect has no tags", dsl::critter::dialect_name(dialect()));
      const auto argument = static_cast<i32>(arguments.integer("argument", -k::max_int, k::max_int, 0));
      world_.control({critter_with(arguments).id, action, argument});
    } else if (name == "release") {
      world_.release(arguments.count("id"));
    } else {
      return Inspector::edit(name, arguments);
    }
    return {};
  }

 private:
  Dialect dialect() const { return world_.setting().laws.dialect; }

  /// The hex at a point of the picture.
  Place place_under(const Arguments& point) const {
    constexpr f64 far = 1e8;
    return dsl::critter::place_of(k::locate({point.real("x", -far, far), point.real("y", -far, far)}).spot, dialect());
  }

  k::Colouring colouring_in(const Arguments& look) const {
    return look.has("colour") ? static_cast<k::Colouring>(look.choice("colour", colourings))
                              : world_.presentation().colouring;
  }

  Critter critter_with(const Arguments& arguments) {
    const u64 id = arguments.count("id");
    if (std::optional<Critter> critter = world_.engine().find(id)) return std::move(*critter);
    throw model::NotFound("there is no critter {}", id);
  }

  u32 colour_of(const Critter& critter, const Arguments& look) const {
    return critter_colour(sight_of(critter, 0), world_.setting().laws, colouring_in(look));
  }

  Json about() const {
    const Setting& setting = world_.setting();
    Json founders = Json::array();
    for (const dsl::critter::CritterFile& founder : world_.founders()) founders.push_back(founder.species);
    Json constants = model::describe_constants(dsl::critter::constants_of(setting.laws));
    for (Json& constant : constants) constant["whole"] = std::exchange(constant["type"], "number") == "int";
    return {{"name", setting.name},
            {"dialect", dsl::critter::dialect_name(dialect())},
            {"cols", setting.laws.columns},
            {"rows", setting.laws.rows},
            {"founders", founders},
            {"constants", constants},
            {"food_per_size", setting.laws.food_per_size},
            {"colour", colourings[static_cast<int>(world_.presentation().colouring)]}};
  }

  Json describe(const Critter& critter, const Arguments& look) const {
    return {{"id", critter.id},
            {"species", world_.setting().species[critter.species]},
            {"col", critter.spot.column},
            {"row", dsl::critter::place_of(critter.spot, dialect()).row},
            {"x", k::centre_of(critter.spot).x},
            {"y", k::centre_of(critter.spot).y},
            {"direction", critter.direction},
            {"mem", critter.memory(dialect())},
            {"most_energy", i64{critter.fixed[k::size_entry]} * world_.setting().laws.energy_per_size},
            {"program", to_text(critter.rules->tree, dialect())},
            {"last_rule", critter.last_rule},
            {"colour", colour_of(critter, look)},
            {"controlled", world_.is_controlled(critter.id)}};
  }

  Json census(const Arguments& arguments) {
    const std::vector<CensusEntry> census = take_census(world_.engine());
    Json genomes = Json::array();
    for (i64 rank = 0; rank < std::min(std::ssize(census), arguments.integer("most", 1, 1000, 12)); ++rank) {
      const Critter& eldest = census[rank].eldest;
      genomes.push_back({{"count", census[rank].count},
                         {"species", world_.setting().species[eldest.species]},
                         {"rules", eldest.rules->tree.children.size()},
                         {"eldest", eldest.id},
                         {"colour", colour_of(eldest, arguments)}});
    }
    return {{"genomes", genomes}, {"distinct", census.size()}};
  }

  Json genome(const Critter& critter) {
    const GenomeReport report = report_on_genome(critter, world_.setting(), world_.history(), world_.engine());
    Json lines = Json::array();
    for (const dsl::critter::DiffLine& line : report.lines)
      lines.push_back({{"change", std::string(1, line.change)}, {"text", line.text}, {"remark", remark_on(line.use)}});
    return {{"id", critter.id}, {"bearers", report.bearers}, {"founded", report.founder.step}, {"diff", lines}};
  }

  Json lineages(const Arguments& arguments) {
    const Lineages::Table table =
        world_.lineages().table(world_.step(), world_.engine().living_ids(),
                                arguments.integer("most_steps", 1, 1000, 100), arguments.integer("most", 0, 1000, 60));
    const io::MullerPlot plot = table.plot(world_.setting().species);
    Json bands = Json::array();
    for (std::size_t place = 0; place < plot.bands.size(); ++place) {
      const io::MullerPlot::Band& band = plot.bands[place];
      bands.push_back({{"first_id", table.bands[place].first_id},
                       {"origin", table.bands[place].origin},
                       {"parent", band.parent},
                       {"species", band.name},
                       {"colour", band.colour},
                       {"counts", band.counts}});
    }
    return {{"steps", plot.steps}, {"lineages", bands}};
  }

  CritterSimulation& world_;
};

}  // namespace

std::unique_ptr<model::Inspector> make_inspector(CritterSimulation& world) {
  return std::make_unique<CritterInspector>(world);
}

}  // namespace biota::host::critters
