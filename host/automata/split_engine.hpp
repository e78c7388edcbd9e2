// A grid across the ranks of a cluster, as one engine.
#pragma once

#include "dsl/cell/range.hpp"
#include "host/automata/device_meter.hpp"
#include "host/automata/device_renderer.hpp"
#include "host/device/backend.hpp"

namespace biota::host::automata {

/// The values that each field holds on any rank. Every rank must call it.
std::vector<dsl::cell::Range> share_ranges(const std::vector<dsl::cell::Range>& own, system::Cluster& cluster);

/// What runs this rank's band.
struct BandEngine {
  std::shared_ptr<DeviceStore> store;
  std::shared_ptr<Stepper> stepper;
  std::shared_ptr<DeviceRenderer> renderer;
  std::shared_ptr<DeviceMeter> meter;
};

/// While the model is being opened, every rank makes the same calls. After that rank 0 alone does, and the others
/// follow its orders: see `device::RankGroup`.
DenseEngine make_split_engine(const Shape& shape, BandEngine band, const device::Backend& backend);

}  // namespace biota::host::automata
