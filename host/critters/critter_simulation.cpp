#include "host/critters/critter_simulation.hpp"

#include <algorithm>
#include <utility>

#include "host/critters/evolution_reports.hpp"
#include "host/critters/exports.hpp"
#include "host/critters/inspector.hpp"

namespace biota::host::critters {

std::vector<dsl::critter::CritterFile> founders_of(const World& world) {
  std::vector<dsl::critter::CritterFile> founders;
  std::vector<bool> seen(world.setting.species.size());
  for (const Critter& critter : world.critters) {
    if (!seen[critter.species])
      founders.push_back({world.setting.species[critter.species], critter.fixed, critter.rules});
    seen[critter.species] = true;
  }
  return founders;
}

CritterSimulation::CritterSimulation(Setting setting, History history, std::unique_ptr<TurnEngine> engine,
                                     Presentation presentation, RestartData restart)
    : setting_(std::move(setting)),
      history_(std::move(history)),
      engine_(std::move(engine)),
      presentation_(std::move(presentation)),
      restart_(std::move(restart)) {
  start_measures();
}

CritterSimulation::~CritterSimulation() = default;

void CritterSimulation::start_measures() {
  if (presentation_.measures.contains(model::Measure::actions) && !history_.actions) history_.actions.emplace();
  if (history_.actions) engine_->count_actions();
  if (presentation_.measures.contains(model::Measure::lineages) || is_watched()) lineages();
}

Lineages& CritterSimulation::lineages() {
  return history_.lineages ? *history_.lineages : history_.lineages.emplace(history_.step, engine_->sightings());
}

std::string CritterSimulation::description() const {
  return fmt::format("{}, {}; {}", describe_world(setting_.laws), dsl::critter::dialect_name(setting_.laws.dialect),
                     engine_->description());
}

void CritterSimulation::take_steps(u64 steps) {
  for (; steps > 0; --steps) {
    std::vector<k::Order> orders;
    for (auto& [id, order] : orders_) orders.push_back(std::exchange(order, {id, k::Kind::wait, 0}));
    engine_->give_orders(orders);
    const StepReport report = engine_->take_step(history_.step, history_.next_id);
    ++history_.step;
    turns_ += report.turns;
    history_.births += report.births.size();
    std::optional<Lineages>& lineages = history_.lineages;
    for (const Newborn& child : report.births) {
      if (lineages) lineages->add_child(history_.next_id, child, history_.step);
      history_.ancestry.add({history_.next_id++, child.parent, history_.step});
    }
    if (history_.ancestry.is_overgrown(report.turns)) {
      const std::vector<u64> living = engine_->living_ids();
      history_.ancestry.prune(living);
      if (lineages) lineages->prune(living);
    }
    if (lineages && lineages->wants_look(history_.step)) lineages->look(history_.step, engine_->living_ids());
  }
  engine_->wait();
}

std::vector<model::Statistic> CritterSimulation::statistics() {
  const Totals totals = engine_->totals();
  const auto ever_lived = static_cast<i64>(history_.next_id - 1);
  std::vector<model::Statistic> list{{"population", totals.population},
                                     {"energy", totals.energy},
                                     {"food", totals.food},
                                     {"births", static_cast<i64>(history_.births)},
                                     {"deaths", ever_lived - totals.population},
                                     {"genomes", totals.genomes}};
  add_measures(list, presentation_.measures, setting_, history_, *engine_);
  return list;
}

u64 CritterSimulation::hash() {
  io::Hasher hasher;
  const auto put = [&](std::string_view bytes) { hasher.add(bytes); };
  hasher.add(setting_.laws.columns);
  hasher.add(setting_.laws.rows);
  hasher.add(history_.next_id);
  describe_ground(setting_.map(), engine_->ground(), put);
  engine_->visit_critters([&](const Critter& critter) {
    describe_critter(critter, setting_.laws.dialect, put);
    hasher.add(critter.species);
    hasher.add(critter.rules->digest);
  });
  return hasher.digest();
}

model::Canvas CritterSimulation::canvas() const {
  const Map map = setting_.map();
  model::Canvas canvas{(map.columns - 1) * k::column_spacing + 2 * k::hex_radius, 0.5 * (map.levels + 1)};
  canvas.pixels_per_unit = std::clamp(static_cast<int>(1400 / std::max(canvas.width, canvas.height)), 3, 40);
  return canvas;
}

io::Image CritterSimulation::render(const kernels::Viewport& viewport) {
  return engine_->render(viewport, presentation_.colouring);
}

model::Exporter CritterSimulation::exporter(std::string_view option, const std::filesystem::path& path) {
  const std::string extension = io::extension_of(path);
  const auto of_world = [this](void (*write)(TurnEngine&, const Setting&, io::OutputFile&)) {
    return [this, write](io::OutputFile& file) { write(*engine_, setting_, file); };
  };
  if (option == "census") return of_world(write_census);
  if (option == "ancestry") {
    const auto write = extension == ".csv" ? &Ancestry::write_csv : &Ancestry::write_newick;
    return [this, write](io::OutputFile& file) { (history_.ancestry.*write)(engine_->living_ids(), file); };
  }
  if (option == "muller" || (option == "dump" && extension == ".svg")) {
    const MullerWriter write = muller_writer(path);
    lineages();
    return [this, write](io::OutputFile& file) {
      constexpr std::size_t all = 1 << 20;
      write(lineages().table(history_.step, engine_->living_ids(), all, all), setting_, file);
    };
  }
  if (option == "diff" || extension == ".diff")
    return [this](io::OutputFile& file) { write_diff(presentation_.rank, setting_, history_, *engine_, file); };
  if (extension == ".json") return of_world(write_json);
  if (extension == ".txt") return of_world(write_map);
  if (extension == ".critter")
    return [this](io::OutputFile& file) { write_genome(*engine_, setting_, presentation_.rank, file); };
  throw Error("cannot write {}: a critter world's dump must end in .json, .txt, .critter, .diff or .svg",
              path.string());
}

std::unique_ptr<model::Inspector> CritterSimulation::new_inspector() {
  lineages();
  return make_inspector(*this);
}

u64 CritterSimulation::add_critters(const dsl::critter::CritterFile& file,
                                    const std::vector<std::pair<Spot, i32>>& places) {
  const u64 first_id = history_.next_id;
  if (places.empty()) return first_id;
  const u32 species = setting_.species_number(file.species);
  std::vector<Critter> critters;
  for (const auto& [spot, direction] : places)
    critters.push_back(
        {first_id + critters.size(), spot, direction, species, -1, file.fixed, file.general, file.rules});
  const u16 founder = history_.founders.enrol(critters[0], history_.step);
  for (Critter& critter : critters) critter.founder = founder;
  engine_->add_critters(critters);
  for (const Critter& critter : critters) {
    if (history_.lineages)
      history_.lineages->add_placed({.id = critter.id, .species = species, .founder = founder}, history_.step);
  }
  history_.next_id += critters.size();
  if (std::none_of(restart_.founders.begin(), restart_.founders.end(),
                   [&](const dsl::critter::CritterFile& each) { return each.species == file.species; }))
    restart_.founders.push_back(file);
  return first_id;
}

void CritterSimulation::replace_critters(std::vector<Critter> critters) {
  const ActionCounts counted = engine_->action_counts();
  engine_ = restart_.make_engine({setting_, engine_->ground(), std::move(critters)});
  if (history_.actions) history_.actions = sum_of(*history_.actions, counted);
  start_measures();
}

void CritterSimulation::replace(World world) {
  if (!restart_.make_engine) throw model::Refusal("this world cannot be replaced");
  Setting setting = world.setting;
  History history = History::starting_with(world.critters);
  engine_ = restart_.make_engine(std::move(world));
  setting_ = std::move(setting);
  history_ = std::move(history);
  orders_.clear();
  identity_ = std::make_shared<char>();
  start_measures();
}

std::string CritterSimulation::unsaved_state() const {
  model::Json orders = model::Json::array();
  for (const auto& [id, order] : orders_) orders.push_back({id, order.action, order.argument});
  return orders.dump();
}

void CritterSimulation::restore_unsaved_state(const std::string& state) {
  for (const model::Json& order : model::Json::parse(state))
    control({order.at(0).get<u64>(), order.at(1).get<k::Kind>(), order.at(2).get<i32>()});
}

std::unique_ptr<CritterSimulation> make_simulation(Setting setting, History history, std::unique_ptr<TurnEngine> engine,
                                                   Presentation presentation, RestartData restart) {
  return std::make_unique<CritterSimulation>(std::move(setting), std::move(history), std::move(engine),
                                             std::move(presentation), std::move(restart));
}

}  // namespace biota::host::critters
