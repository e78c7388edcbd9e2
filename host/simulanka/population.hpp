// A generation of worlds in device memory, and copies of them to and from the host.
#pragma once

#include "dsl/simulanka/layout.hpp"
#include "host/device/device.hpp"
#include "host/simulanka/world.hpp"
#include "kernels/simulanka/store.hpp"

namespace biota::host::simulanka {

/// What every world has room for.
struct Room {
  i32 individuals = 1;
  i32 half_arena = 0;
  i32 output = 0;

  bool operator==(const Room&) const = default;
};

class Population {
 public:
  Population(const Program& program, const dsl::simulanka::Layout& layout, device::Device& device)
      : program_(program), layout_(layout), device_(device) {}

  /// Loses the worlds unless the room is as it was. Throws an Error if there is not the memory.
  void make_room(const Room& room);
  /// Widens `room` to hold the world, and to let it work.
  void fit(const World& world, Room& room) const;
  double bytes_of_world(const Room& room) const;

  const k::Store& store() const { return store_; }
  /// The worlds' indices, best first.
  u32* ranks() const { return ranks_.as<u32>(); }
  u32 index_of(u32 rank) const;

  World download(u32 index) const;
  /// As the world of that index and rank.
  void upload(u32 index, const World& world);
  std::string printed() const;

 private:
  k::Store shape(const Room& room) const;

  const Program& program_;
  const dsl::simulanka::Layout& layout_;
  device::Device& device_;
  std::optional<Room> room_;
  k::Store store_{};
  device::Buffer headers_;
  device::Buffer words_;
  device::Buffer arenas_;
  device::Buffer output_;
  device::Buffer ranks_;
};

}  // namespace biota::host::simulanka
