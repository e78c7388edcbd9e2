#include "host/critters/device_world.hpp"

#include <bit>
#include <cstring>

#include "base/error.hpp"
#include "dsl/critter/emit.hpp"
#include "kernels/critters/collection.hpp"
#include "kernels/critters/manna.hpp"

namespace biota::host::critters {

void DeviceWorld::check_offsets_fit(u64 size) {
  if (size > u64{7} << 29)
    throw Error("the critters' memories or rules have passed the limit of about 2 billion entries");
}

DeviceWorld::DeviceWorld(const World& world, std::shared_ptr<device::Device> device)
    : device_(std::move(device)),
      laws_(world.setting.laws),
      map_(world.setting.map()),
      seed_(world.setting.seed),
      upkeep_(*device_, dsl::critter::emit_upkeep_kernels(), k::block_threads),
      device_tally_(device_->allocate(sizeof tally_)) {
  upload_critters(world.critters);
  upload_hexes(world);
  upload_planes(world.ground);
  schedule_collection();
  store_tally();
}

void DeviceWorld::reserve(device::Buffer& buffer, u64 bytes, u64 kept_bytes) const {
  if (bytes <= buffer.bytes() && buffer.as() != nullptr) return;
  if (kept_bytes == 0) buffer = {};
  const u64 size = std::max<u64>(bytes + bytes / 8, 256);
  if (size > 1 << 24) device_->require_memory(static_cast<double>(size), describe_world(laws_) + ", to go on,");
  device::Buffer larger = device_->allocate(size);
  device_->copy(larger.as(), buffer.as(), kept_bytes);
  buffer = std::move(larger);
}

k::GroundPlanes DeviceWorld::planes() const {
  const auto layout = k::PlaneLayout::of(map_);
  return {layout, planes_.as<u32>(), planes_.as<u32>() + layout.words()};
}

k::World DeviceWorld::view() const {
  k::World world{laws_,
                 map_,
                 {},
                 keys_,
                 hexes_.as<k::Hex>(),
                 planes(),
                 critters_.as<k::Critter>(),
                 count(),
                 next_id_,
                 programs_.as<k::Program>(),
                 programs_.bytes() / sizeof(k::Program),
                 memory_.as<i32>(),
                 memory_.bytes() / sizeof(i32),
                 reinterpret_cast<k::Birth*>(device_tally_.as<k::Tally>() + 1),
                 device_tally_.as<k::Tally>(),
                 orders_.as<k::Order>(),
                 order_count_,
                 action_counts_.as<u64>(),
                 device_->thread_cycles()};
  for (i32 i = 0; i < 12; ++i) world.strides[i] = map_.stride(i % 6);
  return world;
}

void DeviceWorld::begin_step(u64 step, u64 next_id) {
  if (count() > k::Hex::index_bits / 2)
    throw Error("the world has passed the limit of {} critters", k::Hex::index_bits / 2);
  keys_ = k::step_keys(seed_, step);
  next_id_ = next_id;
  reserve(critters_, 2 * sizeof(k::Critter) * count(), sizeof(k::Critter) * count());
  reserve(device_tally_, sizeof tally_ + sizeof(k::Birth) * count(), sizeof tally_);
}

void DeviceWorld::give_orders(const std::vector<k::Order>& orders) {
  order_count_ = orders.size();
  if (orders.empty()) return;
  reserve(orders_, sizeof(k::Order) * orders.size());
  device_->upload(orders_.as(), orders.data(), sizeof(k::Order) * orders.size());
}

void DeviceWorld::count_actions() { reserve(action_counts_, sizeof(u64) * k::action_stripes * k::action_stripe_size); }

ActionCounts DeviceWorld::action_counts() const {
  ActionCounts sums{};
  if (action_counts_.as() == nullptr) return sums;
  const std::vector<u64> stripes =
      device_->fetch(action_counts_.as<u64>(), u64{k::action_stripes} * k::action_stripe_size);
  for (std::size_t i = 0; i < stripes.size(); ++i) {
    if (const std::size_t action = i % k::action_stripe_size; action < sums.size()) sums[action] += stripes[i];
  }
  return sums;
}

void DeviceWorld::fetch_tally() { device_->download(&tally_, device_tally_.as(), sizeof tally_); }
void DeviceWorld::store_tally() { device_->upload(device_tally_.as(), &tally_, sizeof tally_); }

void DeviceWorld::exchange(device::Buffer& critters, device::Buffer& memory) {
  std::swap(critters_, critters);
  std::swap(memory_, memory);
}

std::vector<Newborn> DeviceWorld::breed() {
  if (tally_.births == 0) return {};
  constexpr u64 head = sizeof(k::Tally) / sizeof(k::Birth);
  static_assert(sizeof(k::Tally) % sizeof(k::Birth) == 0);
  std::vector<k::Birth> records;
  while (true) {
    const k::World world = view();
    launch(entry::breed, {tally_.births, 2000}, world);
    records = device_->fetch(device_tally_.as<k::Birth>(), head + tally_.births);
    std::memcpy(&tally_, static_cast<const void*>(records.data()), sizeof tally_);
    if (tally_.program_units <= world.program_capacity && tally_.memory_entries <= world.memory_capacity) break;
    // What was asked for past the end was never written, so it is asked for again.
    const auto enlarge = [&](device::Buffer& heap, u64& used, u64 capacity, u64 unit) {
      if (used <= capacity) return;
      check_offsets_fit(2 * used);
      reserve(heap, 2 * used * unit, capacity * unit);
      used = capacity;
    };
    enlarge(programs_, tally_.program_units, world.program_capacity, sizeof(k::Program));
    enlarge(memory_, tally_.memory_entries, world.memory_capacity, sizeof(i32));
    store_tally();
  }
  std::vector<Newborn> births;
  for (const k::Birth& birth : std::span(records).subspan(head)) births.push_back({birth.parent, birth.is_mutant});
  return births;
}

void DeviceWorld::drop_manna(u64 step, u64 turns, u64 population) {
  // About 50 microseconds of work: less is not worth handing to another core.
  constexpr u64 drops_for_a_core = 4096;
  constexpr double instructions_of_drop = 60;
  const k::Manna manna(laws_, keys_.manna, step, turns, population);
  const u64 share = device_->target().is_cuda() ? 1 : device_->parallelism() > 1 ? drops_for_a_core : manna.drops + 1;
  launch(entry::drop_manna, {(manna.drops + share - 1) / share, instructions_of_drop * static_cast<double>(share)},
         k::MannaFall{view(), manna, share});
}

/// A collection visits every critter, so the garbage is let grow to a few times the living, and to their number.
void DeviceWorld::schedule_collection() {
  collect_at_units_ = 3 * tally_.program_units + count() + (1 << 15);
  collect_at_entries_ = 2 * tally_.memory_entries + count() + (1 << 15);
}

void DeviceWorld::collect_garbage_if_due() {
  if (tally_.program_units < collect_at_units_ && tally_.memory_entries < collect_at_entries_) return;
  const u32 table_size = std::bit_ceil(2 * count() + 1);
  device::Buffer table;
  device::Buffer programs;
  device::Buffer memory;
  reserve(table, sizeof(u32) * table_size);
  reserve(programs, sizeof(k::Program) * tally_.program_units);
  reserve(memory, sizeof(i32) * tally_.memory_entries);
  tally_.program_units = 2;
  tally_.memory_entries = 0;
  store_tally();

  const k::Collection collection{view(), table.as<u32>(), table_size, programs.as<k::Program>(), memory.as<i32>()};
  launch(entry::find_live_programs, {count(), 100}, collection);
  launch(entry::move_programs, {table_size, 20}, collection);
  launch(entry::move_critters, {count(), 100}, collection);
  fetch_tally();
  programs_ = std::move(programs);
  memory_ = std::move(memory);
  schedule_collection();
  ++collections_;
}

}  // namespace biota::host::critters
