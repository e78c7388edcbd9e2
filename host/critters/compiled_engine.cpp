#include "host/critters/compiled_engine.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "host/critters/device_counts.hpp"
#include "host/critters/helped_turns.hpp"
#include "host/critters/load_world.hpp"
#include "host/critters/parallel_turns.hpp"
#include "host/tuning/findings.hpp"

namespace biota::host::critters {
namespace {

/// As the user asks for them to be taken.
using Turns = std::optional<TurnMethod>;

/// Worlds are taken to be alike if they have the same species under the same kind of laws.
std::string kernel_of(const World& world, Turns turns) {
  const Laws& laws = world.setting.laws;
  return fmt::format("critters {} {} {} {}", laws.dialect.number, laws.compatible,
                     turns ? static_cast<int>(*turns) : -1, list_words(world.setting.species));
}

tuning::Job job_of(std::string kernel, const Map& map, u64 critters) {
  // With the records of a parallel step.
  constexpr double bytes_of_critter = 480;
  constexpr double compile_seconds = 4;
  return {std::move(kernel), critters, critters,
          static_cast<double>(sizeof(k::Hex) * map.slots()) + bytes_of_critter * static_cast<double>(critters),
          compile_seconds};
}

class CompiledTurnEngine final : public TurnEngine, private tuning::Tunable {
 public:
  CompiledTurnEngine(const World& world, const device::Backend& backend, Turns turns)
      : Tunable(backend, tuning::first_placement(
                             backend, job_of(kernel_of(world, turns), world.setting.map(), world.critters.size()))),
        setting_(world.setting),
        kernel_(kernel_of(world, turns)),
        world_(world, placement().device),
        choice_{turns} {
    choose_native_programs();
    turn_kernels(method());
    // A world that has room to grow should not stop to compile when it does.
    constexpr i64 few_thousand = 4000;
    const i64 usual_population = std::min(setting_.map().hex_count() / hexes_per_critter, few_thousand);
    turn_kernels(choice_.method(placement(), std::max<u64>(world_.count(), usual_population)));
  }

  std::string description() const override {
    return fmt::format("bytecode and {}, turns {}", count_of(native_.size(), "native program"),
                       in_parallel()                    ? "in parallel"
                       : method() == TurnMethod::helped ? "in order, with helpers"
                                                        : "in order");
  }

  StepReport take_step(u64 step, u64 next_id) override {
    world_.begin_step(step, next_id);
    StepReport report;
    const u64 forestalled_before = world_.tally().forestalled_turns;
    if (const u64 count = world_.count(); count > 0) {
      const u64 missed_before = world_.tally().missed_turns;
      const bool parallel = in_parallel();
      if (parallel) {
        const u64 rounds = parallel_.run(world_, turn_kernels(TurnMethod::parallel));
        most_rounds_ = std::max(most_rounds_, rounds);
        rounds_ += rounds;
        ++parallel_steps_;
      } else if (method() == TurnMethod::helped) {
        helped_.run(world_, turn_kernels(TurnMethod::helped));
      } else {
        do {
          turn_kernels(TurnMethod::in_order).launch(entry::take_turns_in_order, {1}, world_.view());
          world_.fetch_tally();
        } while (world_.tally().turns_taken > 0);
      }
      report.turns = count - (world_.tally().missed_turns - missed_before);
      if (parallel) parallel_turns_ += report.turns;
      report.births = world_.breed();
      world_.collect_garbage_if_due();
      if ((turns_since_choice_ += report.turns) > turns_between_choices()) choose_native_programs();
    }
    world_.drop_manna(step, report.turns, report.turns + world_.tally().forestalled_turns - forestalled_before);
    return report;
  }

  void wait() override { world_.device().synchronise(); }
  tuning::Tunable* tunable() override { return this; }

  Totals totals() override { return counts_.totals(world_); }
  TraitSums trait_sums(std::size_t species) override { return counts_.trait_sums(world_, species); }

  void count_actions() override {
    earlier_actions_ = earlier_actions_.value_or(ActionCounts{});
    world_.count_actions();
  }
  ActionCounts action_counts() override {
    return sum_of(world_.action_counts(), earlier_actions_.value_or(ActionCounts{}));
  }

  std::vector<model::Statistic> counters() const override {
    std::vector<model::Statistic> list{{"collections", static_cast<i64>(world_.collections())}};
    if (const auto [decided, redone] = helped_.counts(world_.device()); decided > 0) {
      list.push_back({"helped_turns", static_cast<i64>(decided)});
      list.push_back({"redone_turns", static_cast<i64>(redone)});
    }
    if (parallel_turns_ == 0) return list;
    list.push_back({"rounds_per_step", static_cast<f64>(rounds_) / static_cast<f64>(parallel_steps_)});
    list.push_back({"most_rounds", static_cast<i64>(most_rounds_)});
    list.push_back({"tries_per_turn", 1 + static_cast<f64>(earlier_retries_ + world_.tally().retries) /
                                              static_cast<f64>(parallel_turns_)});
    return list;
  }

  void draw(const kernels::Viewport& viewport, k::Colouring colouring, const model::Surface& surface,
            bool with_dots) override {
    const u64 count = u64{1} * viewport.width * viewport.height;
    surface.paint(world_.device(), count, scratch_, [&](u32* pixels) {
      const k::Picture picture{world_.view(), viewport, colouring, pixels};
      world_.launch(entry::draw_pixel, {count, 150}, picture);
      if (with_dots && k::needs_dots(viewport, world_.count()))
        world_.launch(entry::draw_dot, {world_.count(), 100}, picture);
    });
  }

  Ground ground() override { return world_.ground(); }
  void visit_critters(const CritterVisitor& visit) override { world_.visit_critters(visit); }
  std::vector<Sighting> sightings() override { return world_.sightings(); }

  system::Pages copy_out(const model::Allocator& allocate) override { return world_.copy_out(allocate); }

  void copy_in(const u8* bytes) override {
    world_.copy_in(bytes);
    earlier_actions_.reset();
    if (native_.empty()) choose_native_programs();
  }

  HexContent look(Spot spot) override { return world_.look(spot); }
  std::optional<Critter> find(u64 id) override { return world_.find(id); }
  void set_ground(Spot spot, i32 ground) override { world_.set_ground(spot, ground); }
  void add_critters(const std::vector<Critter>& critters) override { world_.add_critters(critters); }
  void remove_critter(Spot spot) override { world_.remove_critter(spot); }
  void give_orders(const std::vector<k::Order>& orders) override { world_.give_orders(orders); }

 private:
  tuning::Job job() const override { return job_of(kernel_, setting_.map(), world_.count()); }

  std::vector<tuning::Knob> own_knobs() const override { return {choice_.knob(placement(), world_.count())}; }

  void adopt(const tuning::Placement& next) override {
    const TurnMethod chosen = choice_.method(next, world_.count());
    const bool parallel = chosen == TurnMethod::parallel;
    const bool stays = next.device == placement().device;
    // A step that runs out of memory ends the run, so a trial must not.
    if (!stays || (parallel && !in_parallel())) next.device->require_memory(job().bytes, describe_world(setting_.laws));
    if (stays) {
      turn_kernels(chosen);
      if (!parallel) parallel_ = {};
      return;
    }
    World copy{setting_, world_.ground()};
    world_.visit_critters([&](const Critter& critter) { copy.critters.push_back(critter); });
    DeviceWorld moved(copy, next.device);
    Kernels kernels = compile_turns(*next.device, chosen);

    if (earlier_actions_) {
      moved.count_actions();
      earlier_actions_ = action_counts();
    }
    earlier_retries_ += world_.tally().retries;
    turn_kernels_ = {};
    turn_kernels_[static_cast<int>(chosen)] = std::move(kernels);
    helped_ = {};
    parallel_ = {};
    scratch_ = {};
    counts_ = {};
    world_ = std::move(moved);
  }

  Kernels compile_turns(device::Device& device, TurnMethod method) const {
    return {device, dsl::critter::emit_turn_kernels(setting_.laws, device.target(), method, native_), k::block_threads};
  }

  Kernels& turn_kernels(TurnMethod method) {
    std::optional<Kernels>& kernels = turn_kernels_[static_cast<int>(method)];
    if (!kernels) kernels = compile_turns(world_.device(), method);
    return *kernels;
  }

  /// Compiling takes a second or two, so the choice is looked at again only after about half a minute of turns.
  u64 turns_between_choices() const {
    return in_parallel() ? 1'000'000 * std::min<u64>(world_.device().parallelism(), 1 << 16) + 300'000'000
                         : 300'000'000;
  }

  /// Native code is a few times faster than bytecode. It is worth compiling for programs that many critters share.
  void choose_native_programs() {
    constexpr u64 least_bearers = 500;
    constexpr int most_nodes = 2000;
    turns_since_choice_ = 0;
    if (world_.count() < least_bearers) return;
    std::vector<dsl::critter::Node> chosen;
    int nodes = 0;
    u64 newly_served = 0;
    u64 light = 0;
    for (auto& [bearers, program] : world_.common_programs(std::max<u64>(least_bearers, world_.count() / 16))) {
      if (nodes + size_of(program) > most_nodes) continue;
      nodes += size_of(program);
      if (std::count(native_.begin(), native_.end(), program) == 0) newly_served += bearers;
      if (count_of(k::Kind::smell, flatten(program).data()) == 0) light += bearers;
      chosen.push_back(std::move(program));
    }
    choice_.has_light_rules = 8 * light >= 7 * u64{world_.count()};
    if (4 * newly_served < world_.count()) return;
    native_ = std::move(chosen);
    turn_kernels_ = {};
  }

  bool in_parallel() const { return method() == TurnMethod::parallel; }
  TurnMethod method() const { return choice_.method(placement(), world_.count()); }

  Setting setting_;
  std::string kernel_;
  DeviceWorld world_;
  TurnChoice choice_;
  std::vector<dsl::critter::Node> native_;
  u64 turns_since_choice_ = 0;
  /// By TurnMethod, each compiled when it is first wanted.
  std::array<std::optional<Kernels>, 3> turn_kernels_;
  HelpedTurns helped_;
  ParallelTurns parallel_;
  device::Buffer scratch_;
  DeviceCounts counts_;
  u64 parallel_steps_ = 0;
  u64 parallel_turns_ = 0;
  /// On devices that the world has left.
  u64 earlier_retries_ = 0;
  /// Likewise, if they are being counted.
  std::optional<ActionCounts> earlier_actions_;
  u64 rounds_ = 0;
  u64 most_rounds_ = 0;
};

}  // namespace

std::unique_ptr<TurnEngine> make_compiled_engine(const World& world, const device::Backend& backend, Turns turns) {
  return std::make_unique<CompiledTurnEngine>(world, backend, turns);
}

}  // namespace biota::host::critters
