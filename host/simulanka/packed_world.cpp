#include "host/simulanka/packed_world.hpp"

#include <span>

namespace biota::host::simulanka {
namespace {

using dsl::simulanka::Layout;
using dsl::simulanka::Type;

i32 room_of(const List& list) { return std::max(static_cast<i32>(list.size()), 1); }

}  // namespace

i64 pairs_of(const World& world) {
  i64 pairs = 0;
  for (const List& list : world.lists) pairs += 2 + room_of(list);
  return pairs;
}

void pack(const World& world, const Program& program, const Layout& layout, const k::Store& store, u8* packed) {
  std::vector<i32> places{0, k::arena_start};
  for (const List& list : std::span(world.lists).subspan(1)) places.push_back(places.back() + 2 + room_of(list));
  const auto bits_of = [&](Value value) { return value.kind == Kind::list ? places[value.bits] : value.bits; };
  *reinterpret_cast<k::Header*>(packed) = {
      world.count, world.fitness, k::arena_start, places.back(), places.back(), 0, 0};

  auto* const words = reinterpret_cast<i32*>(packed + sizeof(k::Header));
  for (int property = 0; property < std::ssize(program.properties); ++property) {
    i32* column = &words[i64{layout.column[property]} * store.stride];
    for (i32 slot = 1; slot <= world.count; ++slot) {
      const Value value = world.at(slot, property);
      column[slot] = bits_of(value);
      if (program.properties[property].type == Type::any) column[store.stride + slot] = static_cast<i32>(value.kind);
    }
  }
  auto* pair = reinterpret_cast<k::Pair*>(packed + k::PackedShape::of(store).pairs_offset());
  for (std::size_t number = 1; number < world.lists.size(); ++number) {
    const List& list = world.lists[number];
    pair[0] = {static_cast<i32>(list.size()), room_of(list)};
    pair[1] = {places[number] + 2, 0};
    for (std::size_t i = 0; i < list.size(); ++i) pair[2 + i] = {bits_of(list[i]), static_cast<i32>(list[i].kind)};
    pair += 2 + room_of(list);
  }
}

World unpack(const u8* packed, const Program& program, const Layout& layout, const k::Store& store) {
  const auto& header = *reinterpret_cast<const k::Header*>(packed);
  const auto* words = reinterpret_cast<const i32*>(packed + sizeof header);
  const auto* pairs = reinterpret_cast<const k::Pair*>(packed + k::PackedShape::of(store).pairs_offset());
  World world(program);
  world.count = header.count;
  world.fitness = header.fitness;
  world.set_slots(world.count);
  for (int property = 0; property < std::ssize(program.properties); ++property) {
    const Type type = program.properties[property].type;
    const i32* column = &words[i64{layout.column[property]} * store.stride];
    for (i32 slot = 1; slot <= world.count; ++slot) {
      const i32 kind = type == Type::any ? column[store.stride + slot] : static_cast<i32>(type);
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

}  // namespace biota::host::simulanka
