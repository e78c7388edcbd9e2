// A critter world in device memory, with its kernels: putting it there, keeping room in it, and reading it back.
#pragma once

#include <map>

#include "dsl/critter/entry_points.hpp"
#include "host/critters/engine.hpp"
#include "host/device/kernels.hpp"
#include "host/model/snapshot.hpp"
#include "kernels/critters/state.hpp"

namespace biota::host::critters {

namespace entry = dsl::critter::entry;
using device::Kernels;

class DeviceWorld {
 public:
  DeviceWorld(const World& world, std::shared_ptr<device::Device> device);

  device::Device& device() const { return *device_; }
  const k::Tally& tally() const { return tally_; }
  u32 count() const { return static_cast<u32>(tally_.critters); }

  /// For kernels. It is good until anything is resized.
  k::World view() const;

  /// Any kernel but those that take turns.
  template <class Params>
  void launch(const EntryPoint<Params>& kernel, device::Work work, const Params& params) {
    upkeep_.launch(kernel, work, params);
  }

  /// Makes `buffer` at least that large, keeping the first `kept_bytes`.
  void reserve(device::Buffer& buffer, u64 bytes, u64 kept_bytes = 0) const;

  /// Sets the step's keys, and makes room for every critter to have a child.
  void begin_step(u64 step, u64 next_id);
  /// Waits for the device, and reads what the kernels have counted.
  void fetch_tally();
  /// Swaps in the list and memory that a parallel step has built.
  void exchange(device::Buffer& critters, device::Buffer& memory);
  /// Gives the newborn their rules and memory, and tells of them.
  std::vector<Newborn> breed();
  /// `population` is as the step began.
  void drop_manna(u64 step, u64 turns, u64 population);
  void collect_garbage_if_due();
  u64 collections() const { return collections_; }

  Ground ground() const;
  void visit_critters(const CritterVisitor& visit);
  std::vector<Sighting> sightings();
  /// The programs that at least `least` critters have, each with their number, in a fixed order.
  std::vector<std::pair<u64, dsl::critter::Node>> common_programs(u64 least);

  // As in TurnEngine.
  HexContent look(Spot spot);
  std::optional<Critter> find(u64 id);
  void set_ground(Spot spot, i32 ground);
  void add_critters(const std::vector<Critter>& critters);
  void remove_critter(Spot spot);
  void give_orders(const std::vector<k::Order>& orders);
  system::Pages copy_out(const model::Allocator& allocate);
  void copy_in(const u8* bytes);
  void count_actions();
  ActionCounts action_counts() const;

 private:
  static void check_offsets_fit(u64 size);
  u64 general_entries(i32 memsize) const { return memsize - laws_.dialect.first_free_entry(); }
  void store_tally();
  /// The buffers that hold the world, each with the bytes that the tally says are in use.
  std::array<std::pair<device::Buffer*, u64>, 5> parts_in_use();
  void schedule_collection();
  /// Both add to what is there. The first gives the offset of each distinct program.
  std::map<const void*, u32> upload_programs(const std::vector<Critter>& critters);
  void upload_critters(const std::vector<Critter>& critters);
  void upload_hexes(const World& world);
  void upload_planes(const Ground& ground);
  k::GroundPlanes planes() const;
  /// Calls `visit(critter, hex)` for the living.
  void visit_records(const std::function<void(const k::Critter&, const k::Hex&)>& visit);
  k::Hex hex_at(u32 slot) const { return device_->fetch(hexes_.as<k::Hex>() + slot, 1)[0]; }
  void put_hex(Spot spot, const k::Hex& hex);
  k::Critter record_at(u32 index) const { return device_->fetch(critters_.as<k::Critter>() + index, 1)[0]; }

  std::shared_ptr<device::Device> device_;
  Laws laws_;
  Map map_;
  u64 seed_;
  k::StepKeys keys_{};
  u64 next_id_ = 0;
  Kernels upkeep_;
  /// Offset 0 of the heap means no program.
  k::Tally tally_{.program_units = 2};
  /// How full the heaps may get before they are collected.
  u64 collect_at_units_ = 0;
  u64 collect_at_entries_ = 0;
  u64 collections_ = 0;
  device::Buffer hexes_;
  /// The plane of open hexes, and then that of food.
  device::Buffer planes_;
  device::Buffer critters_;
  device::Buffer programs_;
  device::Buffer memory_;
  /// With room for the births after it.
  device::Buffer device_tally_;
  device::Buffer gathered_;
  device::Buffer orders_;
  u32 order_count_ = 0;
  device::Buffer action_counts_;
};

}  // namespace biota::host::critters
