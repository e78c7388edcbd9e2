#include "host/critters/critter_simulation.hpp"

#include "dsl/common/error.hpp"
#include "host/critters/exports.hpp"

namespace biota::host::critters {
namespace {

class CritterSimulation final : public model::Simulation {
 public:
  CritterSimulation(Setting setting, History history, std::unique_ptr<Engine> engine, Presentation presentation)
      : setting_(std::move(setting)),
        history_(std::move(history)),
        engine_(std::move(engine)),
        presentation_(presentation) {}

  std::string_view kind() const override { return "critters"; }
  std::string description() const override {
    return fmt::format("{}, {}; {}", describe_world(setting_.map()), setting_.laws.spring ? "spring-2014" : "fall-2014",
                       engine_->description());
  }
  u64 seed() const override { return setting_.seed; }
  u64 step() const override { return history_.step; }
  u64 updates() const override { return turns_; }

  void advance(u64 steps) override {
    for (; steps > 0; --steps) {
      const StepReport report = engine_->take_step(history_.step, history_.next_id);
      ++history_.step;
      turns_ += report.turns;
      history_.births += report.parents.size();
      for (const u64 parent : report.parents) history_.ancestry.add({history_.next_id++, parent, history_.step});
      if (history_.ancestry.is_overgrown(report.turns)) history_.ancestry.prune(engine_->living_ids());
    }
    engine_->wait();
  }

  std::vector<model::Statistic> statistics() override {
    const Totals totals = engine_->totals();
    const auto ever_lived = static_cast<i64>(history_.next_id - 1);
    return {{"population", totals.population},
            {"energy", totals.energy},
            {"food", totals.food},
            {"births", static_cast<i64>(history_.births)},
            {"deaths", ever_lived - totals.population},
            {"genomes", totals.genomes}};
  }

  std::vector<model::Statistic> counters() const override { return engine_->counters(); }

  u64 hash() override {
    io::Hasher hasher;
    const auto put = [&](std::string_view bytes) { hasher.add(bytes); };
    hasher.add(setting_.laws.columns);
    hasher.add(setting_.laws.rows);
    hasher.add(history_.next_id);
    describe_ground(setting_.map(), engine_->ground(), put);
    engine_->visit_critters([&](const Critter& critter) {
      describe_critter(critter, put);
      hasher.add(critter.species);
      hasher.add(critter.rules->digest);
    });
    return hasher.digest();
  }

  model::Canvas canvas() const override {
    const Map map = setting_.map();
    model::Canvas canvas{(map.columns - 1) * k::column_spacing + 2 * k::hex_radius, 0.5 * (map.levels + 1)};
    canvas.pixels_per_unit = std::clamp(static_cast<int>(1400 / std::max(canvas.width, canvas.height)), 3, 40);
    return canvas;
  }

  io::Image render(const kernels::Viewport& viewport) override {
    return engine_->render(viewport, presentation_.colouring);
  }

  model::Exporter exporter(std::string_view option, const std::filesystem::path& path) override {
    const std::string extension = io::extension_of(path);
    const auto of_world = [this](void (*write)(Engine&, const Setting&, io::OutputFile&)) {
      return [this, write](io::OutputFile& file) { write(*engine_, setting_, file); };
    };
    if (option == "census") return of_world(write_census);
    if (option == "ancestry") {
      const auto write = extension == ".csv" ? &Ancestry::write_csv : &Ancestry::write_newick;
      return [this, write](io::OutputFile& file) { (history_.ancestry.*write)(engine_->living_ids(), file); };
    }
    if (extension == ".json") return of_world(write_json);
    if (extension == ".txt") return of_world(write_map);
    if (extension == ".critter")
      return [this](io::OutputFile& file) { write_genome(*engine_, setting_, presentation_.rank, file); };
    throw Error("cannot write {}: a critter world's dump must end in .json, .txt or .critter", path.string());
  }

  void save(io::CheckpointWriter& checkpoint) override { write_world(checkpoint, setting_, history_, *engine_); }

 private:
  Setting setting_;
  History history_;
  std::unique_ptr<Engine> engine_;
  Presentation presentation_;
  u64 turns_ = 0;
};

}  // namespace

std::unique_ptr<model::Simulation> make_simulation(Setting setting, History history, std::unique_ptr<Engine> engine,
                                                   Presentation presentation) {
  return std::make_unique<CritterSimulation>(std::move(setting), std::move(history), std::move(engine), presentation);
}

}  // namespace biota::host::critters
