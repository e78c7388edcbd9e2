// Memory that a picture is drawn into.
#pragma once

#include "host/device/device.hpp"
#include "host/io/image.hpp"

namespace biota::host::model {

struct Surface {
  /// As a Viewport describes them. They may be slow to read.
  u32* pixels = nullptr;
  /// Whose memory they are in, or null for the host's.
  device::Device* device = nullptr;

  void put(const io::Image& image) const;

  /// Calls `launch` with an address that `painter`'s kernels can write, and returns when the pixels are here. That is
  /// the surface itself wherever it can be, and otherwise `scratch`.
  void paint(device::Device& painter, u64 count, device::Buffer& scratch,
             const std::function<void(u32*)>& launch) const;
};

}  // namespace biota::host::model
