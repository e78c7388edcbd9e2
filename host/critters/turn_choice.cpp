#include "host/critters/turn_choice.hpp"

namespace biota::host::critters {
namespace {

/// The CPU's cores that a parallel step would give plenty to do.
u64 busy_cores(const device::Device& device, u64 critters) {
  constexpr u64 critters_for_a_core = 2000;
  return std::min<u64>(device.parallelism(), critters / critters_for_a_core);
}

bool can_be_helped(const device::Device& device, u64 critters) {
  // With fewer, a step is over before another core has made itself useful.
  constexpr u64 least_helped = 700;
  return !device.target().is_cuda() && device.parallelism() > 1 && critters >= least_helped;
}

}  // namespace

TurnMethod TurnChoice::method(const tuning::Placement& where, u64 critters) const {
  // A parallel step is about ten times the work of the plain loop, which helpers make up to three times faster.
  constexpr u64 many_cores = 48;
  const device::Device& device = *where.device;
  const bool is_gpu = device.target().is_cuda();
  if (asked) return is_gpu && asked == TurnMethod::helped ? TurnMethod::in_order : *asked;
  const std::string tuned = where.choice("turns");
  if (tuned.empty() ? is_gpu || busy_cores(device, critters) >= many_cores : tuned == "parallel")
    return TurnMethod::parallel;
  const bool wants_help = tuned.empty() ? !has_light_rules : tuned == "helped";
  return wants_help && can_be_helped(device, critters) ? TurnMethod::helped : TurnMethod::in_order;
}

tuning::Knob TurnChoice::knob(const tuning::Placement& where, u64 critters) const {
  // A GPU's lone thread can beat its launches only in a tiny world, and fewer cores never gain from parallel turns.
  constexpr u64 most_in_order_on_gpu = 256;
  constexpr u64 least_parallel_cores = 4;
  const device::Device& device = *where.device;
  const bool is_gpu = device.target().is_cuda();
  const auto present = static_cast<std::size_t>(method(where, critters));
  const bool is_worth_a_trial[] = {!is_gpu || critters <= most_in_order_on_gpu, can_be_helped(device, critters),
                                   is_gpu || busy_cores(device, critters) >= least_parallel_cores};
  tuning::Knob knob{"turns", turn_method_names[present], {}, true};
  for (std::size_t other = 0; other < turn_method_names.size() && !asked; ++other) {
    if (other != present && is_worth_a_trial[other]) knob.alternatives.push_back(turn_method_names[other]);
  }
  return knob;
}

}  // namespace biota::host::critters
