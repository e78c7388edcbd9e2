#include "host/simulanka/evolution.hpp"

#include <utility>

#include "base/error.hpp"
#include "base/text.hpp"
#include "dsl/simulanka/checker.hpp"
#include "host/simulanka/inspector.hpp"
#include "host/simulanka/interpreter.hpp"
#include "host/simulanka/measures.hpp"
#include "host/simulanka/printing.hpp"
#include "host/simulanka/tuned_engine.hpp"
#include "host/simulanka/world_files.hpp"

namespace biota::host::simulanka {
namespace {

/// For a program without VISUALIZE: a square for each individual, in the colour of its species.
std::vector<Shape> plain_shapes(const Program& program, const World& world) {
  constexpr u32 colours[] = {0x56B4E9, 0xE69F00, 0x009E73, 0xCC79A7, 0xF0E442, 0xD55E00, 0xFFFFFF};
  const f64 side = f64{canvas_side} / std::max(program.width, program.height);
  std::vector<Shape> shapes;
  for (i32 slot = 1; slot <= world.count; ++slot) {
    const f64 x = world.at(slot, k::x_property).bits * side;
    const f64 y = world.at(slot, k::y_property).bits * side;
    shapes.push_back({Shape::Form::rectangle, x, y, x + side, y + side, 0,
                      colours[world.at(slot, k::birth_property).bits % std::size(colours)]});
  }
  return shapes;
}

}  // namespace

Threading requested_threading(const model::Request& request) {
  return static_cast<Threading>(request.choice_option("thread-per", {"auto", "world", "individual"}));
}

Evolution::Evolution(Source text, Settings given, const model::Request& request, const device::Backend& backend)
    : Evolving(std::move(text), std::move(given), request),
      program_(dsl::simulanka::check_program(source(), settings(), request.warn)),
      backend_(backend),
      threading_(requested_threading(request)),
      print_(request.print),
      measures_(model::requested_measures(request, {model::Measure::species, model::Measure::traits})),
      each_step_(request.option("each-step")),
      at_step_(request.count_option("at-step")),
      champion_{0, 0, World(program_)} {
  if (at_step_ > static_cast<u64>(program_.steps))
    throw UsageError("--at-step {}: a generation has {}", *at_step_, count_of(program_.steps, "step"));
}

Evolution::~Evolution() = default;

void Evolution::guarded(const std::function<void()>& action) const {
  try {
    action();
  } catch (const Fault& fault) {
    throw SourceError(describe(source(), {.span = fault.span, .message = fault.message, .advice = fault.help}));
  }
}

void Evolution::start_engine(const std::function<World()>& sample) {
  io::Hasher kernel;
  kernel.add(source().text());
  for (const auto& [name, value] : settings())
    kernel.add(name == "instances" ? "" : fmt::format("{}={};", name, value));
  kernel.add(static_cast<u64>(threading_));
  guarded([&] {
    engine_ = backend_.device ? make_tuned_engine(program_, kernel.long_digest(), backend_, threading_, sample())
                              : make_reference_engine(program_);
  });
}

void Evolution::found() {
  start_engine([&] { return Lifetime(program_, {seed()}).take_world(); });
  run(0);
  champion_.world = engine_->world(0);
}

Tally Evolution::run(u64 generation) {
  Tally tally;
  guarded([&] { tally = engine_->run(seed(), generation); });
  origin_.reset();
  if (print_ && !tally.output.empty()) print_(tally.output);
  return tally;
}

void Evolution::run_generation() {
  const Tally tally = run(step() + 1);
  count_generation(tally.updates);
  const bool is_record = record_scores(tally.best_fitness, tally.total_fitness / program_.instances);
  if (is_watched()) album_.add(portrait());
  if (is_record) champion_ = is_watched() ? album_.portraits().back() : Portrait{step(), average(), engine_->world(0)};
}

Portrait Evolution::portrait() {
  return {step(), average(), engine_->world(0), step() > 0 ? std::optional(origin_of_best()) : std::nullopt};
}

std::unique_ptr<model::Inspector> Evolution::new_inspector() {
  album_.add(portrait());
  return make_inspector(*this);
}

std::string Evolution::description() const {
  return fmt::format("{}, {} a generation, {}, {}", count_of(program_.instances, "world"),
                     count_of(program_.steps, "step"), program_.snapshot ? "snapshot" : "live", engine_->description());
}

std::vector<model::Statistic> Evolution::statistics() {
  std::vector<model::Statistic> list = Evolving::statistics();
  add_measures(list, measures_, program_, has_statistics() ? engine_.get() : nullptr);
  return list;
}

u64 Evolution::hash() {
  io::Hasher hasher;
  for (i32 rank = 0; rank < program_.instances; ++rank) hasher.add(world_bytes(engine_->world(rank)));
  return hasher.digest();
}

const Origin& Evolution::origin_of_best() {
  if (!origin_) origin_ = engine_->origin_of_best();
  return *origin_;
}

void Evolution::revise(const std::vector<Revision>& revisions) {
  if (step() == 0) throw UsageError("the first generation founds its worlds anew, so change them after it");
  std::vector<World> worlds;
  for (i32 rank = 0; rank < program_.instances; ++rank) worlds.push_back(engine_->world(rank));
  simulanka::revise(program_, worlds, revisions);
  // An engine that is given its worlds no longer knows where they came from.
  origin_of_best();
  engine_->restore(std::move(worlds));
}

void Evolution::show_moment(std::optional<u64> moment) { moment_ = moments() > 1 ? moment : std::nullopt; }

std::vector<Shape> Evolution::shapes() {
  const auto shown = static_cast<i32>(moment_.value_or(at_step_.value_or(program_.steps)));
  if (shown == program_.steps || step() == 0) return shapes_of(engine_->world(0), step());
  return shapes_at(origin_of_best(), shown);
}

std::vector<Shape> Evolution::shapes_at(const Origin& origin, i32 moment) {
  guarded([&] {
    if (!replay_ || replay_->step() > moment || replayed_generation_ != origin.generation)
      replay_.emplace(program_, origin);
    replayed_generation_ = origin.generation;
    replay_->advance_to(moment);
  });
  return shapes_of(replay_->world(), origin.generation);
}

std::vector<Shape> Evolution::shapes_of(World world, u64 generation) {
  if (program_.visualize.variants.empty()) return plain_shapes(program_, world);
  Stage stage(program_);
  stage.world = std::move(world);
  const kernels::RandomKey key = moment_key(generation_key(seed(), generation), 0, k::Moment::visualize);
  guarded([&] { run_block(program_, program_.visualize, stage, 0, key); });
  if (print_ && !stage.output.empty()) print_(printed_text(program_, stage.output));
  return std::move(stage.shapes);
}

model::Exporter Evolution::exporter(std::string_view option, const std::filesystem::path& path) {
  const bool is_champion = option == "best";
  if (is_champion && io::extension_of(path) == ".png") {
    return [this](io::OutputFile& file) {
      io::write_png(
          paint(shapes_of(champion_.world, record_generation()), {0, canvas_side, 1, canvas_side, canvas_side}), file);
    };
  }
  if (io::extension_of(path) != ".json")
    throw Error("cannot write {}: its name must end in .json{}", path.string(), is_champion ? " or .png" : "");
  return [this, is_champion](io::OutputFile& file) {
    file.write(fmt::format("{{\"generation\": {}, \"worlds\": [\n", is_champion ? record_generation() : step()));
    for (i32 rank = 0; rank < (is_champion ? 1 : program_.instances); ++rank) {
      if (rank > 0) file.write(",\n");
      write_world_json(program_, is_champion ? champion_.world : engine_->world(rank), file);
    }
    file.write("]}\n");
  };
}

void Evolution::save(io::CheckpointWriter& checkpoint) {
  save_head(checkpoint);
  if (step() == 0) return;
  checkpoint.put_number(record_generation());
  checkpoint.put_bytes(world_bytes(champion_.world));
  write_origin(origin_of_best(), checkpoint);
  checkpoint.put_number(program_.instances);
  for (i32 rank = 0; rank < program_.instances; ++rank) checkpoint.put_bytes(world_bytes(engine_->world(rank)));
}

void Evolution::restore(io::CheckpointReader& checkpoint, std::optional<u64> new_seed) {
  restore_head(checkpoint, new_seed);
  if (step() == 0) {
    checkpoint.expect_end();
    const model::PrintSink print = std::exchange(print_, {});
    found();
    print_ = print;
    return;
  }
  champion_.generation = checkpoint.get_number();
  champion_.world = read_world(program_, checkpoint);
  restore_record(champion_.world.fitness, champion_.generation);
  origin_ = read_origin(program_, checkpoint);
  const u64 saved = checkpoint.get_number();
  if (saved != static_cast<u64>(program_.instances))
    throw Error("{} holds {}, and that number cannot change", checkpoint.path().string(), count_of(saved, "world"));
  std::vector<World> worlds;
  i64 total = 0;
  while (worlds.size() < saved) total += worlds.emplace_back(read_world(program_, checkpoint)).fitness;
  checkpoint.expect_end();
  record_scores(worlds[0].fitness, total / program_.instances);
  start_engine([&] { return worlds[0]; });
  engine_->restore(std::move(worlds));
}

}  // namespace biota::host::simulanka
