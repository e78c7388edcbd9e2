// Runs a plan's convolutions before each pass: see kernels/automata/convolution.hpp.
#pragma once

#include "host/automata/device_store.hpp"
#include "host/automata/spectrum.hpp"

namespace biota::host::automata {

class DeviceConvolver {
 public:
  /// It is good while the store keeps its device. Throws an Error if the device has no room for it.
  explicit DeviceConvolver(DeviceStore& store);

  /// Leaves every total in the front buffer.
  void run();

 private:
  struct Job {
    Convolution convolution;
    device::Buffer tables;
  };

  /// Of tiles along y that have rows of this rank's.
  std::pair<i64, i64> own_tiles(const Convolution& convolution) const;
  /// As ConvolutionParams::source and first_source_row.
  std::pair<const u8*, i64> source_rows();
  void run(int number, kernels::ConvolutionParams params);

  DeviceStore& store_;
  std::vector<Job> jobs_;
  device::Buffer work_;
  device::Buffer gathered_;
};

}  // namespace biota::host::automata
