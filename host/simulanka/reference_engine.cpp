#include "host/simulanka/engine.hpp"
#include "host/simulanka/lifetime.hpp"
#include "host/simulanka/printing.hpp"

namespace biota::host::simulanka {
namespace {

class ReferenceEvolutionEngine final : public EvolutionEngine {
 public:
  explicit ReferenceEvolutionEngine(const Program& program) : program_(program) {}

  std::string description() const override { return "interpreted"; }

  Tally run(u64 seed, u64 generation) override {
    Tally tally;
    std::vector<World> worlds;
    for (i32 index = 0; index < program_.instances; ++index) {
      Origin origin{seed, generation, static_cast<u64>(index)};
      for (const u32 rank : parent_ranks(program_, generation, index)) origin.parents.push_back(ranked_[rank]);
      Lifetime lifetime(program_, origin);
      lifetime.complete();
      tally.output += printed_text(program_, lifetime.output());
      tally.updates += lifetime.updates();
      const i32 fitness = worlds.emplace_back(lifetime.take_world()).fitness;
      tally.total_fitness += fitness;
      if (index > 0 && fitness <= tally.best_fitness) continue;
      tally.best_fitness = fitness;
      best_origin_ = std::move(origin);
    }
    std::ranges::stable_sort(worlds, std::greater(), &World::fitness);
    ranked_ = std::move(worlds);
    return tally;
  }

  void restore(std::vector<World> worlds) override { ranked_ = std::move(worlds); }
  World world(u32 rank) override { return ranked_[rank]; }
  Origin origin_of_best() override { return best_origin_; }

 private:
  const Program& program_;
  std::vector<World> ranked_;
  Origin best_origin_;
};

}  // namespace

std::unique_ptr<EvolutionEngine> make_reference_engine(const Program& program) {
  return std::make_unique<ReferenceEvolutionEngine>(program);
}

}  // namespace biota::host::simulanka
