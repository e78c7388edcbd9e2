#include "host/critters/helped_turns.hpp"

#include "kernels/critters/helpers.hpp"

namespace biota::host::critters {

void HelpedTurns::run(DeviceWorld& world, Kernels& turn_kernels) {
  // With this many, the leader has only actions left to do.
  constexpr u64 most_threads = 6;
  constexpr double instructions_of_turn = 300;
  world.reserve(crew_, sizeof(k::Crew));
  const k::HelpedStep step{world.view(), crew_.as<k::Crew>(), next_batch_};
  const u64 threads = std::min(world.device().parallelism(), most_threads);
  turn_kernels.launch(entry::take_turns_with_helpers, {threads, instructions_of_turn * step.world.count}, step);
  next_batch_ = step.end_batch();
  world.fetch_tally();
}

std::pair<u64, u64> HelpedTurns::counts(device::Device& device) const {
  const k::Crew* crew = crew_.as<k::Crew>();
  if (crew == nullptr) return {};
  return {device.fetch(&crew->decided, 1)[0], device.fetch(&crew->redone, 1)[0]};
}

}  // namespace biota::host::critters
