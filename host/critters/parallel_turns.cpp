#include "host/critters/parallel_turns.hpp"

#include "kernels/critters/parallel.hpp"

namespace biota::host::critters {

u64 ParallelTurns::run(DeviceWorld& world, Kernels& turn_kernels) {
  const k::World view = world.view();
  const u64 count = view.count;
  // Every step leaves the marks clear.
  world.reserve(marks_, sizeof(u32) * view.map.slots());
  const auto news_words = static_cast<u32>(kernels::ceil_divide(view.map.slots(), 16));
  world.reserve(news_, 2 * sizeof(u32) * news_words);
  world.reserve(attempts_, sizeof(k::Attempt) * count);
  world.reserve(outcomes_, sizeof(k::Outcome) * count);
  world.reserve(changed_, sizeof(u32) * k::ParallelStep::most_listed);
  for (device::Buffer* buffer : {&kept_, &places_, &slots_}) world.reserve(*buffer, 2 * sizeof(u32) * count);
  world.reserve(next_memory_, sizeof(i32) * world.tally().memory_entries);
  world.reserve(next_critters_, 2 * sizeof(k::Critter) * count);
  k::ParallelStep step{view,
                       marks_.as<u32>(),
                       news_.as<u32>(),
                       news_.as<u32>() + news_words,
                       news_words,
                       attempts_.as<k::Attempt>(),
                       outcomes_.as<k::Outcome>(),
                       next_memory_.as<i32>(),
                       0,
                       changed_.as<u32>(),
                       0,
                       kept_.as<u32>(),
                       places_.as<u32>(),
                       slots_.as<u32>(),
                       next_critters_.as<k::Critter>()};

  // Ordinary crowds settle within this many rounds. What is still changing then is a chain.
  constexpr u64 patience = 6;
  constexpr u32 last_tick = ~0U - (1U << 28);
  u64 rounds = 0;
  while (true) {
    step.changes_before = world.tally().changes;
    turn_kernels.launch("try_turns", {count, rounds == 0 ? 1000.0 : 100.0}, step);
    std::swap(step.news, step.next_news);
    turn_kernels.launch("publish_turns", {count, 30}, step);
    ++step.clock;
    if (++rounds == 1) continue;
    world.fetch_tally();
    const u64 changes = world.tally().changes - step.changes_before;
    if (changes == 0) break;
    // One thread is worth it only while a round would leave nearly all the others idle.
    if (rounds >= patience && changes <= std::min<u64>(k::ParallelStep::most_listed, 8 + count / 1024) &&
        step.clock < last_tick) {
      turn_kernels.launch("follow_chains", {1}, step);
      step.clock += k::chain_budget;
    }
  }

  turn_kernels.launch("find_survivors", {count, 50}, step);
  world.device().primitives().exclusive_scan(step.kept, step.places, 2 * count);
  turn_kernels.launch("commit_turns", {count, 50}, step);
  world.exchange(next_critters_, next_memory_);
  return rounds;
}

}  // namespace biota::host::critters
