#include "host/model/surface.hpp"

#include <algorithm>

namespace biota::host::model {

void Surface::put(const io::Image& image) const {
  if (device == nullptr) {
    std::copy(image.pixels.begin(), image.pixels.end(), pixels);
    return;
  }
  device->upload(pixels, image.pixels.data(), sizeof(u32) * image.pixels.size());
  device->synchronise();
}

void Surface::paint(device::Device& painter, u64 count, device::Buffer& scratch,
                    const std::function<void(u32*)>& launch) const {
  if (device == &painter || (device == nullptr && !painter.target().is_cuda())) {
    launch(pixels);
    return painter.synchronise();
  }
  if (scratch.bytes() < sizeof(u32) * count) scratch = painter.allocate(sizeof(u32) * count);
  launch(scratch.as<u32>());
  if (device == nullptr) return painter.download(pixels, scratch.as(), sizeof(u32) * count);
  // The model has moved since the surface was made.
  put({static_cast<int>(count), 1, painter.fetch(scratch.as<u32>(), count)});
}

}  // namespace biota::host::model
