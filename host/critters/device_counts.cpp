#include "host/critters/device_counts.hpp"

namespace biota::host::critters {

Totals DeviceCounts::totals(DeviceWorld& world) {
  const u64 count = world.count();
  world.reserve(digests_, (sizeof(u64) + sizeof(u32)) * count);
  u64* digests = digests_.as<u64>();
  world.launch(entry::list_genomes, {count, 30}, k::Count{world.view(), k::Quantity::genomes, 0, digests, nullptr});
  world.device().primitives().sort_by_key(digests, reinterpret_cast<u32*>(digests + count), count);
  return {sum(world, k::Quantity::population), sum(world, k::Quantity::energy), sum(world, k::Quantity::food),
          sum(world, k::Quantity::genomes)};
}

i64 DeviceCounts::sum(DeviceWorld& world, k::Quantity quantity) {
  const k::World view = world.view();
  const i64 items = quantity == k::Quantity::food ? view.map.slots() : view.count;
  const u64 segments = kernels::ceil_divide(items, kernels::sum_segment_size);
  world.reserve(sums_, sizeof(i64) * segments);
  world.launch(entry::sum_quantity, device::segment_work(world.device(), segments, items),
               k::Count{view, quantity, items, digests_.as<u64>(), sums_.as<i64>()});
  return world.device().primitives().sum(sums_.as<i64>(), segments);
}

TraitSums DeviceCounts::trait_sums(DeviceWorld& world, std::size_t species) {
  constexpr u32 share = k::TraitCount::critters_per_index;
  std::vector<i64> sums(k::trait_count + species);
  world.reserve(sums_, sizeof(i64) * sums.size());
  world.device().upload(sums_.as(), sums.data(), sizeof(i64) * sums.size());
  world.launch(entry::sum_traits, {(world.count() + share - 1) / share, 50.0 * share},
               k::TraitCount{world.view(), sums_.as<u64>()});
  sums = world.device().fetch(sums_.as<i64>(), sums.size());
  TraitSums all{{}, {sums.begin() + k::trait_count, sums.end()}};
  std::copy_n(sums.begin(), k::trait_count, all.sums.begin());
  return all;
}

}  // namespace biota::host::critters
