// A generation of worlds in device memory, and copies of them to and from the host.
#pragma once

#include "host/simulanka/launcher.hpp"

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
  /// `world_lanes` is that of the kernels.
  Population(const Program& program, const dsl::simulanka::Layout& layout, device::Device& device,
             device::Kernels& kernels, i32 world_lanes)
      : program_(program),
        layout_(layout),
        device_(device),
        kernels_(kernels),
        stored_worlds_(kernels::round_up(program.instances, world_lanes)) {}

  /// Call it before the worlds are changed. It loses them unless the room is as it was. Throws an Error if there is not
  /// the memory.
  void make_room(const Room& room);
  /// Widens `room` to hold the world, and to let it work.
  void fit(const World& world, Room& room) const;
  double bytes_of_world(const Room& room) const;

  const k::Store& store() const { return store_; }
  /// The worlds' indices, best first.
  u32* ranks() const { return ranks_.as<u32>(); }
  /// With any empty ones that fill out the last interleaved group.
  u64 stored_worlds() const { return stored_worlds_; }

  /// While ranks are asked for in order, each copy brings many.
  World download(u32 rank);
  /// Best first.
  void upload(std::vector<World> worlds);
  /// What the worlds printed, given how many values that is. The best world comes in the same copy.
  std::string printed(u64 values);

 private:
  k::Store shape(const Room& room) const;
  u64 packed_bytes() const { return k::PackedShape::of(store_).bytes(); }
  u64 worlds_in_a_copy() const;
  /// At least that much device memory. Each call may reuse it.
  u8* transfer_buffer(u64 bytes);
  void launch_transfer(const EntryPoint<k::Transfer>& kernel, u32 first, u64 count);
  /// Copies the start of the transfer buffer, which begins with those worlds, to the host.
  void hold(u64 bytes, u32 first, u64 count);

  const Program& program_;
  const dsl::simulanka::Layout& layout_;
  device::Device& device_;
  device::Kernels& kernels_;
  u64 stored_worlds_;
  std::optional<Room> room_;
  k::Store store_{};
  device::Buffer headers_;
  device::Buffer words_;
  device::Buffer arenas_;
  device::Buffer output_;
  device::Buffer ranks_;
  device::Buffer transfer_;
  /// The latest copy, which starts with the packed worlds of the ranks from `first_held_` to `end_held_`.
  std::vector<u8> held_;
  u32 first_held_ = 0;
  u32 end_held_ = 0;
};

/// Of one generation whose worlds have room for that many individuals, without their lists.
double population_bytes(const Program& program, i64 individuals);

}  // namespace biota::host::simulanka
