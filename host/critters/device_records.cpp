// The part of DeviceWorld that moves critters and hexes between host and device.
#include <cstring>
#include "host/critters/device_world.hpp"
#include "kernels/critters/statistics.hpp"

namespace biota::host::critters {
namespace {

/// Records are moved between host and device this many at a time, to keep the host's copy small.
constexpr u64 batch_size = 1 << 16;

k::Hex home_of(const Critter& critter, u32 index, i32 food) {
  return {index + 1,
          k::Hex::body_of(critter.fixed[k::size_entry], critter.fixed[k::tag_entry], critter.fixed[k::posture_entry],
                          critter.direction),
          critter.fixed[k::energy_entry], food};
}

/// It lacks its rules and general memory.
Critter critter_of(const k::Critter& record, const k::Hex& hex, const Map& map) {
  const k::Attributes& own = record.attributes;
  return {record.id,
          map.spot(record.slot),
          hex.direction(),
          record.species,
          record.last_rule,
          {own.memsize, own.defense, own.offense, hex.size(), hex.energy, 1, hex.tag(), hex.posture()},
          {},
          {},
          record.founder,
          record.fired};
}

}  // namespace

std::map<const void*, u32> DeviceWorld::upload_programs(const std::vector<Critter>& critters) {
  std::map<const void*, u32> offsets;
  std::vector<k::Program> added;
  const u64 used = tally_.program_units;
  for (const Critter& critter : critters) {
    const u64 place = added.size();
    if (!offsets.emplace(critter.rules.get(), used + place).second) continue;
    const std::vector<k::Gene> genes = flatten(critter.rules->tree);
    added.resize(place + k::Program::working_units(genes[0].size));
    added[place].compile(genes.data(), laws_.dialect);
    added.resize(place + added[place].units());
  }
  check_offsets_fit(used + added.size());
  reserve(programs_, sizeof(k::Program) * (used + added.size()),
          std::min(programs_.bytes(), sizeof(k::Program) * used));
  device_->upload(programs_.as<k::Program>() + used, added.data(), sizeof(k::Program) * added.size());
  tally_.program_units += added.size();
  return offsets;
}

void DeviceWorld::upload_critters(const std::vector<Critter>& critters) {
  const std::map<const void*, u32> offsets = upload_programs(critters);
  u64 entries = tally_.memory_entries;
  for (const Critter& critter : critters) entries += general_entries(critter.fixed[k::memsize_entry]);
  check_offsets_fit(entries);
  reserve(memory_, sizeof(i32) * entries, sizeof(i32) * tally_.memory_entries);
  reserve(critters_, 2 * sizeof(k::Critter) * (count() + critters.size()), sizeof(k::Critter) * count());

  for (u64 first = 0; first < critters.size(); first += batch_size) {
    std::vector<k::Critter> records;
    std::vector<i32> memory;
    for (const Critter& critter : std::span(critters).subspan(first, std::min(batch_size, critters.size() - first))) {
      const k::Attributes attributes{critter.fixed[k::memsize_entry], critter.fixed[k::defense_entry],
                                     critter.fixed[k::offense_entry]};
      records.push_back({critter.id, map_.slot(critter.spot), offsets.at(critter.rules.get()),
                         static_cast<u32>(tally_.memory_entries + memory.size()), attributes, critter.species,
                         static_cast<i16>(critter.last_rule), critter.founder, critter.fired});
      for (i32 entry = laws_.dialect.first_free_entry(); entry < attributes.memsize; ++entry)
        memory.push_back(critter.mem(entry, laws_.dialect));
    }
    device_->upload(critters_.as<k::Critter>() + count(), records.data(), sizeof(k::Critter) * records.size());
    device_->upload(memory_.as<i32>() + tally_.memory_entries, memory.data(), sizeof(i32) * memory.size());
    tally_.memory_entries += memory.size();
    tally_.critters += records.size();
  }
}

void DeviceWorld::upload_hexes(const World& world) {
  device_->require_memory(static_cast<double>(sizeof(k::Hex) * map_.slots()), describe_world(laws_));
  hexes_ = device_->allocate(sizeof(k::Hex) * map_.slots());
  HexArray<u32> occupants(map_);
  for (u32 index = 0; index < count(); ++index) occupants[world.critters[index].spot] = index + 1;

  std::vector<k::Hex> batch;
  u64 first = 0;
  const auto fill_with_rock_up_to = [&](u64 slot) { batch.resize(slot - first, k::Hex::of_rock(laws_)); };
  const auto flush = [&] {
    device_->upload(hexes_.as<k::Hex>() + first, batch.data(), sizeof(k::Hex) * batch.size());
    first += batch.size();
    batch.clear();
  };
  for_each_hex(map_, [&](Spot spot) {
    if (world.ground[spot] == rock) return;
    fill_with_rock_up_to(map_.slot(spot));
    const u32 who = occupants[spot];
    batch.push_back(who == 0 ? k::Hex::of_ground(world.ground[spot])
                             : home_of(world.critters[who - 1], who - 1, world.ground[spot]));
    if (batch.size() >= batch_size) flush();
  });
  fill_with_rock_up_to(map_.slots());
  flush();
}

void DeviceWorld::upload_planes(const Ground& ground) {
  const auto layout = k::PlaneLayout::of(map_);
  std::vector<u32> words(2 * layout.words());
  for_each_hex(map_, [&](Spot spot) {
    if (ground[spot] != rock) words[layout.word_of(spot)] |= k::PlaneLayout::bit_of(spot);
    if (ground[spot] > 0) words[layout.words() + layout.word_of(spot)] |= k::PlaneLayout::bit_of(spot);
  });
  reserve(planes_, sizeof(u32) * words.size());
  device_->upload(planes_.as(), words.data(), sizeof(u32) * words.size());
}

void DeviceWorld::put_hex(Spot spot, const k::Hex& hex) {
  const k::Hex before = hex_at(map_.slot(spot));
  device_->upload(hexes_.as<k::Hex>() + map_.slot(spot), &hex, sizeof hex);
  const auto flip = [&](u32* plane) {
    u32* const at = plane + planes().layout.word_of(spot);
    const u32 word = device_->fetch(at, 1)[0] ^ k::PlaneLayout::bit_of(spot);
    device_->upload(at, &word, sizeof word);
  };
  if ((hex.who == k::Hex::rock) != (before.who == k::Hex::rock)) flip(planes().open);
  if ((hex.food > 0) != (before.food > 0)) flip(planes().food);
}

Ground DeviceWorld::ground() const {
  Ground ground(map_);
  std::vector<k::Hex> batch;
  u64 first = 0;
  for_each_hex(map_, [&](Spot spot) {
    const u64 slot = map_.slot(spot);
    if (slot >= first + batch.size()) {
      first = slot;
      batch = device_->fetch(hexes_.as<k::Hex>() + first, std::min<u64>(batch_size, map_.slots() - first));
    }
    ground[spot] = batch[slot - first].who == k::Hex::rock ? rock : batch[slot - first].food;
  });
  return ground;
}

void DeviceWorld::visit_records(const std::function<void(const k::Critter&, const k::Hex&)>& visit) {
  reserve(gathered_, sizeof(k::Hex) * std::min<u64>(batch_size, count()));
  for (u32 first = 0; first < count(); first += batch_size) {
    const u64 size = std::min<u64>(batch_size, count() - first);
    launch(entry::gather_hexes, {size, 20}, k::Gathering{view(), first, gathered_.as<k::Hex>()});
    const std::vector<k::Hex> hexes = device_->fetch(gathered_.as<k::Hex>(), size);
    const std::vector<k::Critter> records = device_->fetch(critters_.as<k::Critter>() + first, size);
    for (u32 i = 0; i < size; ++i) {
      if (hexes[i].is_home_of(first + i)) visit(records[i], hexes[i]);
    }
  }
}

void DeviceWorld::visit_critters(const CritterVisitor& visit) {
  const std::vector<k::Program> heap = device_->fetch(programs_.as<k::Program>(), tally_.program_units);
  const std::vector<i32> memory = device_->fetch(memory_.as<i32>(), tally_.memory_entries);
  std::map<u32, dsl::critter::SharedRules> trees;
  Critter critter;
  visit_records([&](const k::Critter& record, const k::Hex& hex) {
    dsl::critter::SharedRules& rules = trees[record.program];
    if (!rules) rules = dsl::critter::share(dsl::critter::unflatten(heap[record.program].genes()));
    std::vector<i32> general = std::move(critter.general);
    general.assign(memory.data() + record.memory,
                   memory.data() + record.memory + general_entries(record.attributes.memsize));
    critter = critter_of(record, hex, map_);
    critter.general = std::move(general);
    critter.rules = rules;
    visit(critter);
  });
}

std::vector<std::pair<u64, dsl::critter::Node>> DeviceWorld::common_programs(u64 least) {
  std::map<u32, u64> by_offset;
  visit_records([&](const k::Critter& record, const k::Hex& /*hex*/) { ++by_offset[record.program]; });
  const std::vector<k::Program> heap = device_->fetch(programs_.as<k::Program>(), tally_.program_units);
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

std::vector<Sighting> DeviceWorld::sightings() {
  std::vector<Sighting> all;
  visit_records([&](const k::Critter& record, const k::Hex& hex) {
    all.push_back({record.id, record.species, map_.spot(record.slot), hex.size(), hex.energy, record.founder});
  });
  return all;
}

std::array<std::pair<device::Buffer*, u64>, 5> DeviceWorld::parts_in_use() {
  return {{{&hexes_, sizeof(k::Hex) * map_.slots()},
           {&planes_, 2 * sizeof(u32) * planes().layout.words()},
           {&critters_, sizeof(k::Critter) * count()},
           {&programs_, sizeof(k::Program) * tally_.program_units},
           {&memory_, sizeof(i32) * tally_.memory_entries}}};
}

system::Pages DeviceWorld::copy_out(const model::Allocator& allocate) {
  u64 total = sizeof tally_;
  for (const auto& [buffer, bytes] : parts_in_use()) total += bytes;
  system::Pages copy = allocate(total);
  std::memcpy(copy.data(), &tally_, sizeof tally_);
  u8* next = copy.data() + sizeof tally_;
  for (const auto& [buffer, bytes] : parts_in_use())
    device_->download(std::exchange(next, next + bytes), buffer->as(), bytes);
  return copy;
}

void DeviceWorld::copy_in(const u8* bytes) {
  std::memcpy(&tally_, bytes, sizeof tally_);
  // A heap is zero past what is in use.
  programs_ = {};
  memory_ = {};
  action_counts_ = {};
  const u8* next = bytes + sizeof tally_;
  for (const auto& [buffer, size] : parts_in_use()) {
    reserve(*buffer, size);
    device_->upload(buffer->as(), std::exchange(next, next + size), size);
  }
  schedule_collection();
  store_tally();
}

HexContent DeviceWorld::look(Spot spot) {
  const k::Hex hex = hex_at(map_.slot(spot));
  if (!hex.has_critter()) return {hex.who == k::Hex::rock ? rock : hex.food};
  const k::Critter record = record_at(hex.index());
  Critter critter = critter_of(record, hex, map_);
  critter.general = device_->fetch(memory_.as<i32>() + record.memory, general_entries(record.attributes.memsize));
  const k::Program* program = programs_.as<k::Program>() + record.program;
  const auto* genes = reinterpret_cast<const k::Gene*>(program + 1 + device_->fetch(program, 1)[0].instruction_count);
  critter.rules =
      dsl::critter::share(dsl::critter::unflatten(device_->fetch(genes, device_->fetch(genes, 1)[0].size).data()));
  return {hex.food, std::move(critter)};
}

std::optional<Critter> DeviceWorld::find(u64 id) {
  for (u32 low = 0, high = count(); low < high;) {
    const u32 middle = low + (high - low) / 2;
    const k::Critter record = record_at(middle);
    if (record.id == id)
      return hex_at(record.slot).is_home_of(middle) ? look(map_.spot(record.slot)).critter : std::nullopt;
    if (record.id < id) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return std::nullopt;
}

void DeviceWorld::set_ground(Spot spot, i32 ground) {
  k::Hex hex = hex_at(map_.slot(spot));
  if (hex.has_critter()) {
    hex.food = ground;
  } else {
    hex = ground == rock ? k::Hex::of_rock(laws_) : k::Hex::of_ground(ground);
  }
  put_hex(spot, hex);
}

void DeviceWorld::add_critters(const std::vector<Critter>& critters) {
  u32 index = count();
  upload_critters(critters);
  store_tally();
  for (const Critter& critter : critters) {
    const u32 slot = map_.slot(critter.spot);
    put_hex(critter.spot, home_of(critter, index++, laws_.dialect.stands_on_food ? hex_at(slot).food : 0));
  }
}

void DeviceWorld::remove_critter(Spot spot) {
  if (const k::Hex hex = hex_at(map_.slot(spot)); hex.has_critter()) put_hex(spot, k::Hex::of_ground(hex.food));
}

}  // namespace biota::host::critters
