#include "host/critters/parallel_turns.hpp"

#include "dsl/critter/emit.hpp"
#include "kernels/critters/chains.hpp"

namespace biota::host::critters {
namespace {

/// Ordinary crowds settle within this many rounds. What is still changing then is a chain.
constexpr u64 patience = 6;

/// One thread is worth it only while a round would leave nearly all the others idle.
bool is_down_to_chains(const k::ParallelStep& step, const k::Tally& tally) {
  constexpr u32 last_tick = ~0U - (1U << 28);
  const u64 few = std::min<u64>(k::ParallelStep::most_listed, 8 + step.world.count / 1024);
  return tally.changes - step.changes_before <= few && step.clock < last_tick;
}

}  // namespace

k::ParallelStep ParallelTurns::prepare(DeviceWorld& world) {
  const k::World view = world.view();
  const u64 count = view.count;
  // Every step leaves the marks clear.
  world.reserve(marks_, sizeof(u32) * view.map.slots());
  const auto dirty_words = static_cast<u32>(kernels::ceil_divide(view.map.slots(), 16));
  world.reserve(dirty_, 2 * sizeof(u32) * dirty_words);
  world.reserve(contested_, sizeof(u32) * view.planes.layout.words());
  world.reserve(attempts_, sizeof(k::Attempt) * count);
  world.reserve(outcomes_, sizeof(k::Outcome) * count);
  world.reserve(changed_, sizeof(u32) * k::ParallelStep::most_listed);
  for (device::Buffer* buffer : {&kept_, &places_, &slots_}) world.reserve(*buffer, 2 * sizeof(u32) * count);
  world.reserve(next_memory_, sizeof(i32) * world.tally().memory_entries);
  world.reserve(next_critters_, 2 * sizeof(k::Critter) * count);
  // Every round leaves the queues empty.
  if (world.device().target().is_cuda())
    world.reserve(queues_, sizeof(k::QueueLengths) + sizeof(u32) * k::QueueLengths::queues * count);
  auto* const queue_lengths = queues_.as<k::QueueLengths>();
  return {view,
          marks_.as<u32>(),
          dirty_.as<u32>(),
          dirty_.as<u32>() + dirty_words,
          dirty_words,
          contested_.as<u32>(),
          attempts_.as<k::Attempt>(),
          outcomes_.as<k::Outcome>(),
          next_memory_.as<i32>(),
          0,
          changed_.as<u32>(),
          0,
          kept_.as<u32>(),
          places_.as<u32>(),
          slots_.as<u32>(),
          next_critters_.as<k::Critter>(),
          queue_lengths,
          queue_lengths != nullptr ? reinterpret_cast<u32*>(queue_lengths + 1) : nullptr};
}

u64 ParallelTurns::run(DeviceWorld& world, Kernels& turn_kernels) {
  k::ParallelStep step = prepare(world);
  const u64 count = step.world.count;
  const auto launch_round = [&] {
    step.changes_before = world.tally().changes;
    const double cost = step.clock == 0 ? 1000 : 100;
    if (world.device().target().is_cuda()) {
      const u64 whole_warps = kernels::round_up(static_cast<i64>(count), kernels::warp_lanes);
      turn_kernels.launch(entry::queue_turns, {whole_warps, 100}, step);
      turn_kernels.launch(entry::try_queued_turns, {whole_warps, cost}, step);
    } else {
      turn_kernels.launch(entry::try_turns, {count, cost}, step);
    }
    std::swap(step.dirty, step.next_dirty);
    turn_kernels.launch(entry::publish_turns, {count, 30}, step);
    ++step.clock;
  };
  const auto commit = [&] {
    turn_kernels.launch(entry::find_survivors, {count, 50}, step);
    world.device().primitives().queue_scan(step.kept, step.places, 2 * count);
    turn_kernels.launch(entry::commit_turns, {count, 50}, step);
    world.fetch_tally();
  };

  while (step.clock < usual_rounds_) launch_round();
  commit();
  u64 rounds = std::min<u64>(world.tally().changed_at + 2, step.clock);
  if (!step.is_settled(world.tally())) {
    for (; !step.is_settled(world.tally()); ++rounds) {
      if (rounds >= patience && is_down_to_chains(step, world.tally())) {
        if (!chains_)
          chains_.emplace(world.device(), dsl::critter::emit_chain_kernel(step.world.laws), k::block_threads);
        chains_->launch(entry::follow_chains, {1}, step);
        step.clock += k::chain_budget;
      }
      launch_round();
      world.fetch_tally();
    }
    commit();
  }
  usual_rounds_ = std::min(rounds + 1, patience);
  world.exchange(next_critters_, next_memory_);
  return rounds;
}

}  // namespace biota::host::critters
