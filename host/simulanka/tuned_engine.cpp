#include "host/simulanka/tuned_engine.hpp"

#include <utility>

#include "host/simulanka/population.hpp"
#include "host/system/memory.hpp"
#include "host/tuning/findings.hpp"

namespace biota::host::simulanka {
namespace {

tuning::Job job_of(const Program& program, std::string kernel, u64 individuals) {
  const u64 worlds = program.instances;
  constexpr double compile_seconds = 2;
  return {std::move(kernel), worlds * individuals, works_by_individual(program) ? worlds * individuals : worlds,
          2 * population_bytes(program, static_cast<i64>(individuals)), compile_seconds};
}

class TunedEngine final : public EvolutionEngine, private tuning::Tunable {
 public:
  TunedEngine(const Program& program, std::string kernel, const device::Backend& backend, Threading threading,
              const World& sample)
      : Tunable(backend, tuning::first_placement(backend, job_of(program, kernel, sample.count))),
        program_(program),
        kernel_(std::move(kernel)),
        asked_(threading),
        threading_(threading_for(placement())),
        individuals_(sample.count),
        engine_(make_compiled_engine(program, placement().device, threading_, sample)) {}

  std::string description() const override { return engine_->description(); }
  tuning::Tunable* tunable() override { return this; }

  Tally run(u64 seed, u64 generation) override {
    Tally tally = engine_->run(seed, generation);
    has_run_ = true;
    origin_.reset();
    if (tally.updates > 0) individuals_ = tally.updates / program_.steps / program_.instances;
    return tally;
  }

  void restore(std::vector<World> worlds) override {
    has_run_ = false;
    engine_->restore(std::move(worlds));
  }
  World world(u32 rank) override { return engine_->world(rank); }
  Origin origin_of_best() override { return origin_ ? *origin_ : engine_->origin_of_best(); }

 private:
  tuning::Job job() const override { return job_of(program_, kernel_, individuals_); }

  Threading threading_for(const tuning::Placement& where) const {
    if (asked_ != Threading::automatic) return asked_;
    if (const std::string chosen = where.choice("thread-per"); !chosen.empty())
      return chosen == "world" ? Threading::world : Threading::individual;
    const std::vector<int> widths = where.device->widths();
    return usual_threading(program_, where.device->target(), widths.empty() ? 1 : widths[0]);
  }

  std::vector<tuning::Knob> own_knobs() const override {
    const bool by_world = threading_ == Threading::world;
    tuning::Knob knob{"thread-per", by_world ? "world" : "individual", {}, true};
    const bool can_split =
        std::ranges::any_of(std::array{&program_.routine, &program_.fitness, &program_.mutation},
                            [](const auto* block) { return block->is_independent && !block->variants.empty(); });
    if (asked_ == Threading::automatic && can_split) knob.alternatives = {by_world ? "individual" : "world"};
    return {knob};
  }

  void adopt(const tuning::Placement& next) override {
    const Threading threading = threading_for(next);
    if (next.device == placement().device && threading == threading_) return;
    // The new engine will have no parents to find it from.
    if (std::exchange(has_run_, false)) origin_ = engine_->origin_of_best();
    // A world on the host takes twice the bytes, and one generation is half of the job's.
    system::require_memory(job().bytes, "moving the worlds");
    std::vector<World> worlds;
    for (i32 rank = 0; rank < program_.instances; ++rank) worlds.push_back(engine_->world(rank));
    std::unique_ptr<EvolutionEngine> engine = make_compiled_engine(program_, next.device, threading, worlds[0]);
    next.device->require_memory(job().bytes, "the worlds");
    engine->restore(std::move(worlds));
    engine_ = std::move(engine);
    threading_ = threading;
  }

  const Program& program_;
  std::string kernel_;
  Threading asked_;
  Threading threading_;
  /// In a world, on average.
  u64 individuals_;
  std::unique_ptr<EvolutionEngine> engine_;
  /// Whether `engine_` made the worlds that it holds.
  bool has_run_ = false;
  std::optional<Origin> origin_;
};

}  // namespace

std::unique_ptr<EvolutionEngine> make_tuned_engine(const Program& program, std::string kernel,
                                                   const device::Backend& backend, Threading threading,
                                                   const World& sample) {
  return std::make_unique<TunedEngine>(program, std::move(kernel), backend, threading, sample);
}

}  // namespace biota::host::simulanka
