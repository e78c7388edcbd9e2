#include "host/critters/device_world.hpp"

#include <bit>

#include "dsl/common/error.hpp"
#include "dsl/critter/emit.hpp"
#include "kernels/critters/collection.hpp"
#include "kernels/critters/statistics.hpp"

namespace biota::host::critters {
namespace {

/// Records are moved between host and device this many at a time, to keep the host's copy small.
constexpr u64 batch_size = 1 << 16;

u64 general_entries(i32 memsize) { return memsize - k::fixed_entries; }

void check_offsets_fit(u64 size) {
  if (size > u64{7} << 29)
    throw Error("the critters' memories or rules have passed the limit of about 2 billion entries");
}

}  // namespace

DeviceWorld::DeviceWorld(const World& world, std::shared_ptr<device::Device> device)
    : device_(std::move(device)),
      laws_(world.setting.laws),
      map_(world.setting.map()),
      seed_(world.setting.seed),
      upkeep_(*device_, dsl::critter::emit_upkeep_kernels()),
      device_tally_(device_->allocate(sizeof tally_)) {
  std::map<const void*, u32> offsets;
  upload_programs(world.critters, offsets);
  upload_critters(world.critters, offsets);
  upload_hexes(world);
  schedule_collection();
  store_tally();
}

void DeviceWorld::reserve(device::Buffer& buffer, u64 bytes, u64 kept_bytes) const {
  if (bytes <= buffer.bytes() && buffer.as() != nullptr) return;
  if (kept_bytes == 0) buffer = {};
  const u64 size = std::max<u64>(bytes + bytes / 8, 256);
  if (size > 1 << 24) device_->require_memory(static_cast<double>(size), describe_world(map_) + ", to go on,");
  device::Buffer larger = device_->allocate(size);
  device_->copy(larger.as(), buffer.as(), kept_bytes);
  buffer = std::move(larger);
}

void DeviceWorld::upload_programs(const std::vector<Critter>& critters, std::map<const void*, u32>& offsets) {
  // Offset 0 means no program.
  std::vector<k::Program> heap(2);
  for (const Critter& critter : critters) {
    const u32 offset = heap.size();
    if (!offsets.emplace(critter.rules.get(), offset).second) continue;
    const std::vector<k::Gene> genes = flatten(critter.rules->tree);
    heap.resize(offset + k::Program::working_units(genes[0].size));
    std::copy(genes.begin(), genes.end(), heap[offset].genes());
    heap[offset].compile();
    heap.resize(offset + heap[offset].units());
  }
  tally_.program_units = heap.size();
  reserve(programs_, sizeof(k::Program) * heap.size());
  device_->upload(programs_.as(), heap.data(), sizeof(k::Program) * heap.size());
}

void DeviceWorld::upload_critters(const std::vector<Critter>& critters, const std::map<const void*, u32>& offsets) {
  u64 entries = 0;
  for (const Critter& critter : critters) entries += general_entries(critter.fixed[k::memsize_entry]);
  check_offsets_fit(entries);
  reserve(memory_, sizeof(i32) * entries);
  tally_.critters = critters.size();
  reserve(critters_, 2 * sizeof(k::Critter) * critters.size());

  for (u64 first = 0; first < critters.size(); first += batch_size) {
    std::vector<k::Critter> records;
    std::vector<i32> memory;
    for (const Critter& critter : std::span(critters).subspan(first, std::min(batch_size, critters.size() - first))) {
      const k::Attributes attributes{critter.fixed[k::memsize_entry], critter.fixed[k::defense_entry],
                                     critter.fixed[k::offense_entry]};
      records.push_back({critter.id, map_.slot(critter.spot), offsets.at(critter.rules.get()),
                         static_cast<u32>(tally_.memory_entries + memory.size()), attributes, critter.species,
                         critter.last_rule});
      for (i32 entry = k::fixed_entries; entry < attributes.memsize; ++entry) memory.push_back(critter.mem(entry));
    }
    device_->upload(critters_.as<k::Critter>() + first, records.data(), sizeof(k::Critter) * records.size());
    device_->upload(memory_.as<i32>() + tally_.memory_entries, memory.data(), sizeof(i32) * memory.size());
    tally_.memory_entries += memory.size();
  }
}

void DeviceWorld::upload_hexes(const World& world) {
  device_->require_memory(static_cast<double>(sizeof(k::Hex) * map_.slots()), describe_world(map_));
  hexes_ = device_->allocate(sizeof(k::Hex) * map_.slots());
  HexArray<u32> occupants(map_);
  for (u32 index = 0; index < count(); ++index) occupants[world.critters[index].spot] = index + 1;

  std::vector<k::Hex> batch;
  u64 first = 0;
  const auto fill_with_rock_up_to = [&](u64 slot) { batch.resize(slot - first, {k::Hex::rock, 0, 0, 0}); };
  const auto flush = [&] {
    device_->upload(hexes_.as<k::Hex>() + first, batch.data(), sizeof(k::Hex) * batch.size());
    first += batch.size();
    batch.clear();
  };
  for_each_hex(map_, [&](Spot spot) {
    if (world.ground[spot] == rock) return;
    fill_with_rock_up_to(map_.slot(spot));
    k::Hex& hex = batch.emplace_back(k::Hex{occupants[spot], 0, 0, world.ground[spot]});
    if (hex.who != 0) {
      const Critter& critter = world.critters[hex.index()];
      hex.body = k::Hex::body_of(critter.fixed[k::size_entry], critter.fixed[k::tag_entry],
                                 critter.fixed[k::posture_entry], critter.direction);
      hex.energy = critter.fixed[k::energy_entry];
    }
    if (batch.size() >= batch_size) flush();
  });
  fill_with_rock_up_to(map_.slots());
  flush();
}

k::World DeviceWorld::view() const {
  k::World world{laws_,
                 map_,
                 {},
                 keys_,
                 hexes_.as<k::Hex>(),
                 critters_.as<k::Critter>(),
                 count(),
                 next_id_,
                 programs_.as<k::Program>(),
                 programs_.bytes() / sizeof(k::Program),
                 memory_.as<i32>(),
                 memory_.bytes() / sizeof(i32),
                 births_.as<k::Birth>(),
                 device_tally_.as<k::Tally>()};
  for (i32 i = 0; i < 12; ++i) world.strides[i] = map_.stride(i % 6);
  return world;
}

void DeviceWorld::begin_step(u64 step, u64 next_id) {
  if (count() > k::Hex::index_bits / 2)
    throw Error("the world has passed the limit of {} critters", k::Hex::index_bits / 2);
  keys_ = k::step_keys(seed_, step);
  next_id_ = next_id;
  reserve(critters_, 2 * sizeof(k::Critter) * count(), sizeof(k::Critter) * count());
  reserve(births_, sizeof(k::Birth) * count());
}

void DeviceWorld::fetch_tally() { device_->download(&tally_, device_tally_.as(), sizeof tally_); }
void DeviceWorld::store_tally() { device_->upload(device_tally_.as(), &tally_, sizeof tally_); }

void DeviceWorld::exchange(device::Buffer& critters, device::Buffer& memory) {
  std::swap(critters_, critters);
  std::swap(memory_, memory);
}

std::vector<u64> DeviceWorld::breed() {
  if (tally_.births == 0) return {};
  while (true) {
    const k::World world = view();
    launch("breed", {tally_.births, 2000}, world);
    fetch_tally();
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
  std::vector<u64> parents;
  for (const k::Birth& birth : download(births_.as<k::Birth>(), tally_.births)) parents.push_back(birth.parent);
  return parents;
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
  launch("find_live_programs", {count(), 100}, collection);
  launch("move_programs", {table_size, 20}, collection);
  launch("move_critters", {count(), 100}, collection);
  fetch_tally();
  programs_ = std::move(programs);
  memory_ = std::move(memory);
  schedule_collection();
  ++collections_;
}

Ground DeviceWorld::ground() const {
  Ground ground(map_);
  std::vector<k::Hex> batch;
  u64 first = 0;
  for_each_hex(map_, [&](Spot spot) {
    const u64 slot = map_.slot(spot);
    if (slot >= first + batch.size()) {
      first = slot;
      batch = download(hexes_.as<k::Hex>() + first, std::min<u64>(batch_size, map_.slots() - first));
    }
    ground[spot] = batch[slot - first].who == k::Hex::rock ? rock : batch[slot - first].food;
  });
  return ground;
}

void DeviceWorld::visit_records(const std::function<void(const k::Critter&, const k::Hex&)>& visit) {
  device::Buffer gathered;
  reserve(gathered, sizeof(k::Hex) * std::min<u64>(batch_size, count()));
  for (u32 first = 0; first < count(); first += batch_size) {
    const u64 size = std::min<u64>(batch_size, count() - first);
    launch("gather_hexes", {size, 20}, k::Gathering{view(), first, gathered.as<k::Hex>()});
    const std::vector<k::Hex> hexes = download(gathered.as<k::Hex>(), size);
    const std::vector<k::Critter> records = download(critters_.as<k::Critter>() + first, size);
    for (u32 i = 0; i < size; ++i) {
      if (hexes[i].is_home_of(first + i)) visit(records[i], hexes[i]);
    }
  }
}

void DeviceWorld::visit_critters(const CritterVisitor& visit) {
  const std::vector<k::Program> heap = download(programs_.as<k::Program>(), tally_.program_units);
  const std::vector<i32> memory = download(memory_.as<i32>(), tally_.memory_entries);
  std::map<u32, dsl::critter::SharedRules> trees;
  Critter critter;
  visit_records([&](const k::Critter& record, const k::Hex& hex) {
    dsl::critter::SharedRules& rules = trees[record.program];
    if (!rules) rules = dsl::critter::share(dsl::critter::unflatten(heap[record.program].genes()));
    const k::Attributes& own = record.attributes;
    critter = {record.id,
               map_.spot(record.slot),
               hex.direction(),
               record.species,
               record.last_rule,
               {own.memsize, own.defense, own.offense, hex.size(), hex.energy, 1, hex.tag(), hex.posture()},
               std::move(critter.general),
               rules};
    critter.general.assign(memory.data() + record.memory, memory.data() + record.memory + general_entries(own.memsize));
    visit(critter);
  });
}

std::vector<std::pair<u64, dsl::critter::Node>> DeviceWorld::common_programs(u64 least) {
  std::map<u32, u64> by_offset;
  visit_records([&](const k::Critter& record, const k::Hex& /*hex*/) { ++by_offset[record.program]; });
  const std::vector<k::Program> heap = download(programs_.as<k::Program>(), tally_.program_units);
  std::map<u64, std::pair<u64, u32>> by_digest;
  for (const auto& [offset, count] : by_offset) {
    std::pair<u64, u32>& entry = by_digest[heap[offset].digest];
    entry = {entry.first + count, offset};
  }
  std::vector<std::pair<u64, dsl::critter::Node>> common;
  for (const auto& [digest, entry] : by_digest) {
    if (entry.first >= least) common.emplace_back(entry.first, dsl::critter::unflatten(heap[entry.second].genes()));
  }
  return common;
}

std::vector<u64> DeviceWorld::living_ids() {
  std::vector<u64> ids;
  visit_records([&](const k::Critter& record, const k::Hex& /*hex*/) { ids.push_back(record.id); });
  return ids;
}

}  // namespace biota::host::critters
