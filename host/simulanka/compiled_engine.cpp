// A generation is made from its parents into a second population, so one that runs out of room is simply made again.
// Kernels know only that a world has stopped. The reference replays that world to say where and why.
#include "base/error.hpp"
#include "dsl/simulanka/emit.hpp"
#include "dsl/simulanka/entry_points.hpp"
#include "dsl/simulanka/vectorise.hpp"
#include "host/device/kernels.hpp"
#include "host/simulanka/engine.hpp"
#include "host/simulanka/interpreter.hpp"
#include "host/simulanka/lifetime.hpp"
#include "host/simulanka/population.hpp"
#include "kernels/simulanka/phases.hpp"

namespace biota::host::simulanka {
namespace {

namespace entry = dsl::simulanka::entry;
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

KernelOptions choose_kernels(const Program& program, const Target& target, u64 parallelism, Threading threading) {
  const bool few_worlds = target.is_cuda() || static_cast<u64>(program.instances) < parallelism;
  const bool is_vectorised = !target.is_cuda() && std::ranges::any_of(program.kernel_blocks(), [&](const auto* block) {
    return is_worth_vectorising(program, *block);
  });
  return {.by_individual = threading == Threading::automatic ? few_worlds : threading == Threading::individual,
          .flatten = !target.is_cuda(),
          .simd_width = is_vectorised ? target.vector_bits / 32 : 1};
}

/// Roughly, instructions for one individual.
double cost_of(const dsl::simulanka::Node& node, double individuals) {
  double cost = 1;
  for (const dsl::simulanka::Node& child : node.children) cost += cost_of(child, individuals);
  return cost * (node.op == dsl::simulanka::Op::each ? individuals : node.op == dsl::simulanka::Op::repeat ? 16 : 1);
}

class CompiledEvolutionEngine final : public EvolutionEngine {
 public:
  CompiledEvolutionEngine(const Program& program, std::shared_ptr<device::Device> device, Threading threading)
      : program_(program),
        layout_(lay_out(program)),
        device_(std::move(device)),
        options_(choose_kernels(program, device_->target(), device_->parallelism(), threading)),
        kernels_(*device_, emit_kernels(program, layout_, options_), k::block_threads),
        now_(std::make_unique<Population>(program, layout_, *device_)),
        parents_(std::make_unique<Population>(program, layout_, *device_)),
        allowance_(std::min<i64>(first_allowance, program.loop_limit)) {
    device_->require_memory(24.0 * program.instances, fmt::format("ranking {} worlds", program.instances));
    for (device::Buffer* buffer : {&keys_, &scores_, &updates_})
      *buffer = device_->allocate(u64{8} * program.instances);
  }

  std::string description() const override {
    return options_.splits(program_.routine) ? "a thread to an individual" : "a thread to a world";
  }

  Tally run(u64 seed, u64 generation) override {
    seed_ = seed;
    generation_ = generation;
    if (generation == 0) now_->fit(Lifetime(program_, {seed}).take_world(), room_);
    if (generation > 1) std::swap(now_, parents_);
    for (u32 trouble = attempt(); trouble != 0; trouble = attempt())
      mend(static_cast<Trouble>(trouble & ((1 << k::trouble_bits) - 1)), trouble >> k::trouble_bits);

    device::Primitives& primitives = device_->primitives();
    primitives.sort_by_key(keys_.as<u64>(), now_->ranks(), program_.instances);
    u64 best_key = 0;
    device_->download(&best_key, keys_.as<u64>(), sizeof best_key);
    return {primitives.sum(scores_.as<i64>(), program_.instances), static_cast<i32>(best_key ^ 0x7FFFFFFF),
            static_cast<u64>(primitives.sum(updates_.as<i64>(), program_.instances)), now_->printed()};
  }

  void restore(std::vector<World> worlds) override {
    for (const World& world : worlds) now_->fit(world, room_);
    now_->make_room(room_);
    for (u32 index = 0; index < worlds.size(); ++index) now_->upload(index, World(std::move(worlds[index])));
  }

  World world(u32 rank) override { return now_->download(now_->index_of(rank)); }
  Origin origin_of_best() override { return origin(now_->index_of(0)); }

 private:
  Origin origin(u32 index) const {
    Origin origin{seed_, generation_, index};
    for (const u32 rank : parent_ranks(program_, generation_, index))
      origin.parents.push_back(parents_->download(parents_->index_of(rank)));
    return origin;
  }

  /// Gives the word that `Params::trouble` points to.
  u32 attempt() {
    if (room_.individuals >= k::least_simd_group(options_.simd_width))
      room_.individuals = static_cast<i32>(kernels::round_up(room_.individuals, options_.simd_width));
    now_->make_room(room_);
    u32 trouble = 0;
    device_->upload(trouble_.as(), &trouble, sizeof trouble);
    const u32 survivors = generation_ == 0 ? 0 : survivors_of(program_);
    params_ = {.now = now_->store(),
               .parents = parents_->store(),
               .ranks = parents_->ranks(),
               .keys = keys_.as<u64>(),
               .order = now_->ranks(),
               .scores = scores_.as<i64>(),
               .updates = updates_.as<i64>(),
               .trouble = trouble_.as<u32>(),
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
    device_->download(&trouble, trouble_.as(), sizeof trouble);
    return trouble;
  }

  /// On the CPU a world takes all its steps while it is in the cache.
  void take_steps() {
    if (program_.routine.variants.empty()) return;
    const bool splits = options_.splits(program_.routine);
    const i32 at_once = splits || device_->target().is_cuda() ? 1 : program_.steps;
    for (params_.step = 0; params_.step < program_.steps; params_.step += at_once) {
      params_.end_step = params_.step + at_once;
      run_phase(entry::step, program_.routine, at_once);
      if (splits && layout_.is_buffered) launch_on_work_items(entry::settle_each, 10);
    }
  }

  void run_phase(const entry::Phase& phase, const dsl::simulanka::Block& block, i32 repeats = 1) {
    double cost = 10;
    for (const dsl::simulanka::Variant& variant : block.variants) cost += cost_of(variant.body, room_.individuals);
    if (!options_.splits(block)) return launch_on_worlds(phase.by_world, cost * repeats);
    if (block.effects.looks_up) launch_on_worlds(entry::index_positions, 20);
    launch_on_work_items(phase.by_individual, cost);
  }

  void launch_on_worlds(const entry::Kernel& kernel, double cost_each) {
    launch(kernel, 1, cost_each * room_.individuals);
  }

  void launch_on_work_items(const entry::Kernel& kernel, double cost_each) {
    launch(kernel, kernels::ceil_divide(room_.individuals, options_.simd_width), cost_each * options_.simd_width);
  }

  void launch(const entry::Kernel& kernel, u64 threads_to_a_world, double cost) {
    kernels_.launch(kernel, {program_.instances * threads_to_a_world, cost}, params_);
  }

  /// Gives the world more of what it lacked, or throws its Fault.
  void mend(Trouble trouble, u32 index) {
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
  device::Kernels kernels_;
  std::unique_ptr<Population> now_;
  std::unique_ptr<Population> parents_;
  device::Buffer keys_;
  device::Buffer scores_;
  device::Buffer updates_;
  device::Buffer trouble_ = device_->allocate(sizeof(u32));
  Room room_;
  i64 allowance_;
  std::set<std::pair<u64, u32>> replayed_;
  u64 seed_ = 0;
  u64 generation_ = 0;
  k::Params params_{};
};

}  // namespace

std::unique_ptr<EvolutionEngine> make_compiled_engine(const Program& program, std::shared_ptr<device::Device> device,
                                                      Threading threading) {
  return std::make_unique<CompiledEvolutionEngine>(program, std::move(device), threading);
}

std::string kernel_source(const Program& program, const Target& target, u64 parallelism, Threading threading) {
  return emit_kernels(program, lay_out(program), choose_kernels(program, target, parallelism, threading));
}

}  // namespace biota::host::simulanka
