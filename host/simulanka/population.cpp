#include "host/simulanka/population.hpp"

#include <bit>

#include "base/error.hpp"
#include "host/simulanka/packed_world.hpp"
#include "host/simulanka/printing.hpp"

namespace biota::host::simulanka {

double population_bytes(const Program& program, i64 individuals) {
  return static_cast<double>(sizeof(i32) * program.properties.size() * individuals) * program.instances;
}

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
  room.individuals = std::max(room.individuals, world.count);
  // With room in proportion to the individuals, collecting takes constant time for each thing made.
  if (layout_.uses_arena)
    room.half_arena = static_cast<i32>(std::max<i64>(room.half_arena, least + 2 * pairs_of(world) + 4 * world.count));
  if (layout_.prints) room.output = std::max<i32>(room.output, least);
}

void Population::make_room(const Room& room) {
  end_held_ = first_held_ = 0;
  if (room_ == room) return;
  room_.reset();
  for (device::Buffer* buffer : {&headers_, &words_, &arenas_, &output_, &ranks_}) *buffer = {};
  const u64 worlds = stored_worlds_;
  device_.require_memory(bytes_of_world(room) * static_cast<double>(worlds),
                         fmt::format("a generation of {} worlds", program_.instances));
  store_ = shape(room);
  store_.headers = (headers_ = device_.allocate(worlds * sizeof(k::Header))).as<k::Header>();
  store_.words = (words_ = device_.allocate(worlds * store_.world_words * sizeof(i32))).as<i32>();
  store_.arenas = (arenas_ = device_.allocate(worlds * store_.arena_size() * sizeof(k::Pair))).as<k::Pair>();
  store_.output = (output_ = device_.allocate((worlds * room.output + 1) * sizeof(Value))).as<Value>();
  ranks_ = device_.allocate(worlds * sizeof(u32));
  room_ = room;
}

u64 Population::worlds_in_a_copy() const {
  // Enough that the wait for a copy is a small part of its time, and little enough to stay in a CPU's cache.
  constexpr u64 bytes_in_a_copy = 1 << 20;
  return std::max<u64>(bytes_in_a_copy / packed_bytes(), 1);
}

u8* Population::transfer_buffer(u64 bytes) {
  if (transfer_.bytes() < bytes) transfer_ = device_.allocate(bytes + bytes / 2);
  return transfer_.as();
}

void Population::launch_transfer(const EntryPoint<k::Transfer>& kernel, u32 first, u64 count) {
  const k::PackedShape packed = k::PackedShape::of(store_);
  kernels_.launch(kernel,
                  {count * packed.pieces() * device::team_size(device_),
                   static_cast<double>(std::min(packed.words, k::PackedShape::piece))},
                  {store_, ranks(), first, transfer_.as()});
}

void Population::hold(u64 bytes, u32 first, u64 count) {
  held_.resize(bytes);
  device_.download(held_.data(), transfer_.as(), bytes);
  first_held_ = first;
  end_held_ = first + count;
}

World Population::download(u32 rank) {
  if (rank < first_held_ || rank >= end_held_) {
    const u64 count = rank > 0 && rank == end_held_ ? std::min<u64>(worlds_in_a_copy(), program_.instances - rank) : 1;
    transfer_buffer(count * packed_bytes());
    launch_transfer(entry::pack_worlds, rank, count);
    hold(count * packed_bytes(), rank, count);
  }
  return unpack(&held_[(rank - first_held_) * packed_bytes()], program_, layout_, store_);
}

void Population::upload(std::vector<World> worlds) {
  std::vector<u8> packed;
  for (u64 first = 0; first < worlds.size(); first += worlds_in_a_copy()) {
    const u64 count = std::min(worlds_in_a_copy(), worlds.size() - first);
    packed.assign(count * packed_bytes(), 0);
    for (u64 i = 0; i < count; ++i)
      pack(World(std::move(worlds[first + i])), program_, layout_, store_, &packed[i * packed_bytes()]);
    device_.upload(transfer_buffer(packed.size()), packed.data(), packed.size());
    launch_transfer(entry::unpack_worlds, first, count);
  }
}

std::string Population::printed(u64 values) {
  if (values == 0) return "";
  const u64 worlds = program_.instances;
  const u64 runs_at = packed_bytes() + sizeof(u64);
  const u64 values_at = runs_at + worlds * sizeof(k::PrintedRun);
  const u64 bytes = values_at + values * sizeof(Value);
  u8* const buffer = transfer_buffer(bytes);
  launch_transfer(entry::pack_worlds, 0, 1);
  constexpr u64 none_gathered = 0;
  device_.upload(buffer + packed_bytes(), &none_gathered, sizeof none_gathered);
  kernels_.launch(entry::gather_output, {worlds, 20 + static_cast<double>(values) / static_cast<double>(worlds)},
                  {store_, reinterpret_cast<u64*>(buffer + packed_bytes()),
                   reinterpret_cast<k::PrintedRun*>(buffer + runs_at), reinterpret_cast<Value*>(buffer + values_at)});
  hold(bytes, 0, 1);

  std::string text;
  for (const k::PrintedRun& run : std::span(reinterpret_cast<const k::PrintedRun*>(&held_[runs_at]), worlds))
    text += printed_text(program_, {reinterpret_cast<const Value*>(&held_[values_at]) + run.first, run.count});
  return text;
}

}  // namespace biota::host::simulanka
