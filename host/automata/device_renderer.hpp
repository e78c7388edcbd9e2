// Pictures of a DeviceStore, for files. kernels/automata/render.hpp says how a pixel is sampled.
#pragma once

#include "host/automata/device_store.hpp"
#include "kernels/automata/render.hpp"

namespace biota::host::automata {

inline kernels::RandomKey mapper_key(u64 seed, u64 step) {
  return derive_key(stream_key(seed, kernels::Stream::mapper), step);
}

class DeviceRenderer final : public Renderer {
 public:
  DeviceRenderer(std::shared_ptr<DeviceStore> store, u64 seed) : store_(std::move(store)), seed_(seed) {}

  io::Image render(const kernels::Viewport& viewport, const kernels::Backdrop& backdrop, u64 step) override {
    return {viewport.width, viewport.height, for_each_pixel<u32>(viewport, backdrop, step)};
  }

  /// For each pixel, the samples that fall in the store's band.
  std::vector<kernels::Samples> sample(const kernels::Viewport& viewport, const kernels::Backdrop& backdrop, u64 step) {
    return for_each_pixel<kernels::Samples>(viewport, backdrop, step);
  }

 private:
  template <class Result>
  std::vector<Result> for_each_pixel(const kernels::Viewport& viewport, const kernels::Backdrop& backdrop, u64 step) {
    std::vector<Result> results(u64{1} * viewport.width * viewport.height);
    const model::Surface surface{reinterpret_cast<u32*>(results.data())};
    store_->paint_on(surface, results.size() * sizeof(Result) / sizeof(u32), [&](u32* words) {
      store_->kernels(KernelGroup::render)
          .launch(entry::render, {results.size(), 60},
                  {store_->geometry(), store_->front(), viewport, words, mapper_key(seed_, step), backdrop,
                   std::is_same_v<Result, kernels::Samples>, step});
    });
    return results;
  }

  std::shared_ptr<DeviceStore> store_;
  u64 seed_;
};

}  // namespace biota::host::automata
