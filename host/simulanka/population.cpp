#include "host/simulanka/population.hpp"

#include <bit>

#include "base/error.hpp"
#include "host/simulanka/printing.hpp"

namespace biota::host::simulanka {
namespace {

using dsl::simulanka::Type;

i32 room_of(const List& list) { return std::max(static_cast<i32>(list.size()), 1); }

}  // namespace

k::Store Population::shape(const Room& room) const {
  k::Store store{};
  store.capacity = room.individuals;
  store.stride = room.individuals + (program_.crossover.variants.empty() ? 1 : 3);
  store.columns = layout_.columns;
  store.bucket_bits = static_cast<i32>(std::bit_width(static_cast<u32>(room.individuals)));
  const i64 words = i64{store.stride} * store.columns + (layout_.looks_up ? i64{1} << store.bucket_bits : 0);
  store.world_words = kernels::round_up(words, kernels::cache_line_bytes / 4);
  store.half_arena = room.half_arena;
  store.output_size = room.output;
  return store;
}

double Population::bytes_of_world(const Room& room) const {
  const k::Store store = shape(room);
  return static_cast<double>(sizeof(k::Header) + 4 * store.world_words + 8 * (store.arena_size() + room.output));
}

void Population::fit(const World& world, Room& room) const {
  constexpr i64 least = 256;
  i64 pairs = 0;
  for (const List& list : world.lists) pairs += 2 + room_of(list);
  room.individuals = std::max(room.individuals, world.count);
  // With room in proportion to the individuals, collecting takes constant time for each thing made.
  if (layout_.uses_arena)
    room.half_arena = static_cast<i32>(std::max<i64>(room.half_arena, least + 2 * pairs + 4 * world.count));
  if (layout_.prints) room.output = std::max<i32>(room.output, least);
}

void Population::make_room(const Room& room) {
  if (room_ == room) return;
  room_.reset();
  for (device::Buffer* buffer : {&headers_, &words_, &arenas_, &output_, &ranks_}) *buffer = {};
  const u64 worlds = program_.instances;
  device_.require_memory(bytes_of_world(room) * program_.instances, fmt::format("a generation of {} worlds", worlds));
  store_ = shape(room);
  store_.headers = (headers_ = device_.allocate(worlds * sizeof(k::Header))).as<k::Header>();
  store_.words = (words_ = device_.allocate(worlds * store_.world_words * sizeof(i32))).as<i32>();
  store_.arenas = (arenas_ = device_.allocate(worlds * store_.arena_size() * sizeof(k::Pair))).as<k::Pair>();
  store_.output = (output_ = device_.allocate((worlds * room.output + 1) * sizeof(Value))).as<Value>();
  ranks_ = device_.allocate(worlds * sizeof(u32));
  room_ = room;
}

u32 Population::index_of(u32 rank) const { return device_.fetch(ranks() + rank, 1)[0]; }

World Population::download(u32 index) const {
  const k::Header header = device_.fetch(store_.headers + index, 1)[0];
  const std::vector<i32> words =
      device_.fetch(store_.words + index * store_.world_words, u64{1} * store_.stride * store_.columns);
  const std::vector<k::Pair> pairs =
      device_.fetch(store_.arenas + index * store_.arena_size() + header.base, header.top - header.base);
  World world(program_);
  world.count = header.count;
  world.fitness = header.fitness;
  world.set_slots(world.count);
  for (int property = 0; property < std::ssize(program_.properties); ++property) {
    const Type type = program_.properties[property].type;
    const i32* column = &words[i64{layout_.column[property]} * store_.stride];
    for (i32 slot = 1; slot <= world.count; ++slot) {
      const i32 kind = type == Type::any ? column[store_.stride + slot] : static_cast<i32>(type);
      world.at(slot, property) = k::box(column[slot], static_cast<Kind>(kind));
    }
  }
  world.gather_lists([&](i32 list) {
    const k::Pair* head = &pairs[list - header.base];
    List items;
    for (const k::Pair pair : std::span(&pairs[head[1].first - header.base], head[0].first))
      items.push_back({pair.first, static_cast<Kind>(pair.second)});
    return items;
  });
  return world;
}

void Population::upload(u32 index, const World& world) {
  std::vector<i32> places{0, k::arena_start};
  for (const List& list : std::span(world.lists).subspan(1)) places.push_back(places.back() + 2 + room_of(list));
  const auto bits_of = [&](Value value) { return value.kind == Kind::list ? places[value.bits] : value.bits; };

  std::vector<k::Pair> pairs(places.back());
  for (std::size_t list = 1; list < world.lists.size(); ++list) {
    i32 at = places[list];
    pairs[at] = {static_cast<i32>(world.lists[list].size()), room_of(world.lists[list])};
    pairs[at + 1] = {at + 2, 0};
    for (const Value item : world.lists[list]) pairs[2 + at++] = {bits_of(item), static_cast<i32>(item.kind)};
  }
  std::vector<i32> words(store_.world_words);
  for (int property = 0; property < std::ssize(program_.properties); ++property) {
    i32* column = &words[i64{layout_.column[property]} * store_.stride];
    for (i32 slot = 1; slot <= world.count; ++slot) {
      const Value value = world.at(slot, property);
      column[slot] = bits_of(value);
      if (program_.properties[property].type == Type::any) column[store_.stride + slot] = static_cast<i32>(value.kind);
    }
  }
  const k::Header header{world.count, world.fitness, k::arena_start, places.back(), places.back(), 0, 0};
  device_.upload(store_.headers + index, &header, sizeof header);
  device_.upload(store_.words + index * store_.world_words, words.data(), words.size() * sizeof(i32));
  device_.upload(store_.arenas + index * store_.arena_size(), pairs.data(), pairs.size() * sizeof(k::Pair));
  device_.upload(ranks() + index, &index, sizeof index);
}

std::string Population::printed() const {
  std::string text;
  if (!layout_.prints) return text;
  const Value* records = store_.output;
  for (const k::Header& header : device_.fetch(store_.headers, program_.instances)) {
    text += printed_text(program_, device_.fetch(records, header.printed));
    records += store_.output_size;
  }
  return text;
}

}  // namespace biota::host::simulanka
