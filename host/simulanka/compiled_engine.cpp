// A generation is made from its parents into a second population, so one that runs out of room is simply made again.
// Kernels know only that a world has stopped. The reference replays that world to say where and why.
#include "base/error.hpp"
#include "dsl/simulanka/vectorise.hpp"
#include "host/simulanka/engine.hpp"
#include "host/simulanka/interpreter.hpp"
#include "host/simulanka/lifetime.hpp"
#include "host/simulanka/population.hpp"

namespace biota::host::simulanka {
namespace {

using dsl::simulanka::KernelOptions;
using k::Trouble;

/// Kernels start with a small allowance, so that an endless loop holds up no device for long.
constexpr i64 first_allowance = 1 << 14;
/// About a second of the reference's statements.
constexpr u64 patience_of_a_guess = 40'000'000;
/// Room that grows past this for one world, or for all, may be for a runaway.
constexpr double suspect_bytes = 1 << 18;
constexpr double suspect_total_bytes = 1 << 28;
constexpr i32 most_pairs = 1 << 28;

KernelOptions choose_kernels(const Program& program, const Target& target, u64 parallelism, Threading threading,
                             bool has_watchdog) {
  if (threading == Threading::automatic) threading = usual_threading(program, target, parallelism);
  const bool by_individual = threading == Threading::individual;
  // With fewer worlds, much of each interleaved group would be empty.
  const bool interleaves = target.is_cuda() && program.instances >= kernels::warp_lanes * 3 / 4 &&
                           !(by_individual && works_by_individual(program));
  const bool is_vectorised = !target.is_cuda() && std::ranges::any_of(program.kernel_blocks(), [&](const auto* block) {
    return is_worth_vectorising(program, *block);
  });
  return {.by_individual = by_individual,
          .flatten = !target.is_cuda(),
          .simd_width = is_vectorised ? target.vector_bits / 32 : 1,
          .world_lanes = interleaves ? kernels::warp_lanes : 1,
          .at_deadline = has_watchdog ? k::AtDeadline::stop : k::AtDeadline::never};
}

/// Roughly, instructions for one individual.
double cost_of(const dsl::simulanka::Node& node, double individuals) {
  double cost = 1;
  for (const dsl::simulanka::Node& child : node.children) cost += cost_of(child, individuals);
  return cost * (node.op == dsl::simulanka::Op::each ? individuals : node.op == dsl::simulanka::Op::repeat ? 16 : 1);
}

class CompiledEvolutionEngine final : public EvolutionEngine {
 public:
  CompiledEvolutionEngine(const Program& program, std::shared_ptr<device::Device> device, Threading threading,
                          const World& sample)
      : program_(program),
        layout_(lay_out(program)),
        device_(std::move(device)),
        options_(choose_kernels(program, device_->target(), device_->parallelism(), threading,
                                device_->thread_cycles() > 0)),
        launcher_(program, layout_, *device_, options_),
        now_(std::make_unique<Population>(program, layout_, *device_, launcher_.kernels(), options_.world_lanes)),
        parents_(std::make_unique<Population>(program, layout_, *device_, launcher_.kernels(), options_.world_lanes)),
        allowance_(std::min<i64>(first_allowance, program.loop_limit)) {
    device_->require_memory(24.0 * program.instances, fmt::format("ranking {} worlds", program.instances));
    keys_ = device_->allocate(sizeof(u64) * program.instances);
    now_->fit(sample, room_);
  }

  std::string description() const override {
    return options_.splits(program_.routine) ? "a thread to an individual" : "a thread to a world";
  }

  Tally run(u64 seed, u64 generation) override {
    seed_ = seed;
    generation_ = generation;
    if (generation > 1) std::swap(now_, parents_);
    // Founding is often the only long work.
    if (generation == 2) launcher_.pauses = false;
    k::Summary summary = attempt();
    for (; summary.trouble != 0; summary = attempt())
      mend(static_cast<Trouble>(summary.trouble & ((1 << k::trouble_bits) - 1)), summary.trouble >> k::trouble_bits);

    device_->primitives().sort_by_key(keys_.as<u64>(), now_->ranks(), program_.instances);
    best_index_ = static_cast<u32>(~summary.best);
    return {static_cast<i64>(summary.total_fitness),
            static_cast<i32>(k::sort_key(static_cast<i32>(~summary.best >> 32))), summary.updates,
            now_->printed(summary.printed)};
  }

  void restore(std::vector<World> worlds) override {
    for (const World& world : worlds) now_->fit(world, room_);
    now_->make_room(room_);
    now_->upload(std::move(worlds));
  }

  World world(u32 rank) override { return now_->download(rank); }
  Origin origin_of_best() override { return origin(best_index_); }

 private:
  Origin origin(u32 index) const {
    Origin origin{seed_, generation_, index};
    for (const u32 rank : parent_ranks(program_, generation_, index))
      origin.parents.push_back(parents_->download(rank));
    return origin;
  }

  k::Summary attempt() {
    if (room_.individuals >= k::least_simd_group(options_.simd_width))
      room_.individuals = static_cast<i32>(kernels::round_up(room_.individuals, options_.simd_width));
    now_->make_room(room_);
    k::Summary summary{};
    device_->upload(summary_.as(), &summary, sizeof summary);
    const u32 survivors = generation_ == 0 ? 0 : survivors_of(program_);
    params_ = {.now = now_->store(),
               .parents = parents_->store(),
               .ranks = parents_->ranks(),
               .keys = keys_.as<u64>(),
               .order = now_->ranks(),
               .summary = summary_.as<k::Summary>(),
               .founding_key = generation_key(seed_, 0),
               .key = generation_key(seed_, generation_),
               .allowance = allowance_,
               .survivors = survivors,
               .elite = std::min<u32>(program_.elite, survivors)};
    launch_on_worlds(generation_ > 1 ? entry::breed : entry::found, 100);
    if (generation_ > 1 && !program_.mutation.variants.empty()) run_phase(entry::mutate, program_.mutation);
    if (generation_ > 0) {
      take_steps();
      run_phase(entry::score, program_.fitness);
    }
    params_.end_step = generation_ > 0 ? program_.steps : 0;
    launch_on_worlds(entry::rank, 2);
    device_->download(&summary, summary_.as(), sizeof summary);
    return summary;
  }

  /// On the CPU a world takes all its steps while it is in the cache.
  void take_steps() {
    if (program_.routine.variants.empty()) return;
    const bool splits = options_.splits(program_.routine);
    const i32 at_once = splits || device_->target().is_cuda() ? 1 : program_.steps;
    for (params_.step = 0; params_.step < program_.steps; params_.step += at_once) {
      params_.end_step = params_.step + at_once;
      run_phase(entry::step, program_.routine, at_once);
      if (splits && layout_.is_buffered) launcher_.kernels().launch(entry::settle_each, work_items(10), params_);
    }
  }

  void run_phase(const entry::Phase& phase, const dsl::simulanka::Block& block, i32 repeats = 1) {
    double cost = 10;
    for (const dsl::simulanka::Variant& variant : block.variants) cost += cost_of(variant.body, room_.individuals);
    if (!options_.splits(block)) return launch_on_worlds(phase.by_world, cost * repeats);
    if (block.effects.looks_up) {
      launcher_.kernels().launch(entry::clear_each, work_items(2), params_);
      launcher_.kernels().launch(entry::enter_each, work_items(40), params_);
    }
    launcher_.launch(phase.by_individual, work_items(cost), params_);
  }

  void launch_on_worlds(const entry::Kernel& kernel, double cost_each) {
    launcher_.launch(kernel, {static_cast<u64>(program_.instances), cost_each * room_.individuals}, params_);
  }

  device::Work work_items(double cost_each) const {
    return {now_->stored_worlds() * kernels::ceil_divide(room_.individuals, options_.simd_width),
            cost_each * options_.simd_width};
  }

  /// Gives the world more of what it lacked, or throws its Fault.
  void mend(Trouble trouble, u32 index) {
    if (trouble == Trouble::deadline) {
      launcher_.pauses = true;
      return;
    }
    const auto grow = [](auto& amount, i64 factor, i64 most) {
      const bool can = amount < most;
      amount = static_cast<std::remove_reference_t<decltype(amount)>>(std::min(amount * factor, most));
      return can;
    };
    const bool grew = (trouble == Trouble::individuals && grow(room_.individuals, 2, k::max_individuals)) ||
                      (trouble == Trouble::arena && grow(room_.half_arena, 2, most_pairs)) ||
                      (trouble == Trouble::output && grow(room_.output, 4, most_pairs)) ||
                      (trouble == Trouble::allowance && grow(allowance_, 8, program_.loop_limit));
    if (!grew) {
      Lifetime(program_, origin(index)).complete();
      throw Error("in generation {}, the lists or the output of one world pass 2 GiB", generation_);
    }
    const bool is_suspect =
        trouble == Trouble::allowance ||
        now_->bytes_of_world(room_) > std::min(suspect_bytes, suspect_total_bytes / program_.instances);
    if (!is_suspect || !replayed_.emplace(generation_, index).second) return;
    try {
      Lifetime(program_, origin(index), patience_of_a_guess).complete();
    } catch (const GaveUp&) {
      return;
    }
  }

  const Program& program_;
  dsl::simulanka::Layout layout_;
  std::shared_ptr<device::Device> device_;
  KernelOptions options_;
  Launcher launcher_;
  std::unique_ptr<Population> now_;
  std::unique_ptr<Population> parents_;
  device::Buffer keys_;
  device::Buffer summary_ = device_->allocate(sizeof(k::Summary));
  u32 best_index_ = 0;
  Room room_;
  i64 allowance_;
  std::set<std::pair<u64, u32>> replayed_;
  u64 seed_ = 0;
  u64 generation_ = 0;
  k::Params params_{};
};

}  // namespace

std::unique_ptr<EvolutionEngine> make_compiled_engine(const Program& program, std::shared_ptr<device::Device> device,
                                                      Threading threading, const World& sample) {
  return std::make_unique<CompiledEvolutionEngine>(program, std::move(device), threading, sample);
}

Threading usual_threading(const Program& program, const Target& target, u64 parallelism) {
  return target.is_cuda() || static_cast<u64>(program.instances) < parallelism ? Threading::individual
                                                                               : Threading::world;
}

bool works_by_individual(const Program& program) {
  return (program.routine.variants.empty() ? program.fitness : program.routine).is_independent;
}

std::string kernel_source(const Program& program, const Target& target, u64 parallelism, Threading threading) {
  return emit_kernels(program, lay_out(program), choose_kernels(program, target, parallelism, threading, false));
}

}  // namespace biota::host::simulanka
