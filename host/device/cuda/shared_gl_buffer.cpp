#include "host/device/cuda/shared_gl_buffer.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace biota::host::device::cuda {
namespace {

// As cudaGL.h has them. That header needs OpenGL's, which a build without the viewer lacks.
using GetGlDevices = CUresult (*)(unsigned* count, CUdevice* devices, unsigned room, int which);
using RegisterGlBuffer = CUresult (*)(CUgraphicsResource* resource, unsigned name, unsigned flags);
constexpr int all_gl_devices = 1;

class SharedGlBuffer final : public SharedBuffer {
 public:
  SharedGlBuffer(std::shared_ptr<const Context> context, u32 name) : context_(std::move(context)) {
    const Driver& driver = context_->enter();
    std::array<CUdevice, 16> devices{};
    unsigned count = 0;
    driver.check(
        library.function<GetGlDevices>("cuGLGetDevices_v2")(&count, devices.data(), devices.size(), all_gl_devices),
        "looking for the window's GPU");
    if (std::count(devices.begin(), devices.begin() + count, context_->device()) == 0)
      throw Error("another GPU draws the window");
    driver.check(library.function<RegisterGlBuffer>("cuGraphicsGLRegisterBuffer")(
                     &resource_, name, CU_GRAPHICS_REGISTER_FLAGS_WRITE_DISCARD),
                 "sharing a buffer with OpenGL");
    if (const CUresult result = driver.cuStreamCreate(&stream_, CU_STREAM_NON_BLOCKING); result != CUDA_SUCCESS) {
      cuGraphicsUnregisterResource(resource_);
      driver.check(result, "creating a stream");
    }
  }
  SharedGlBuffer(const SharedGlBuffer&) = delete;
  SharedGlBuffer& operator=(const SharedGlBuffer&) = delete;
  ~SharedGlBuffer() override {
    const Driver& driver = context_->enter();
    if (mapped_) cuGraphicsUnmapResources(1, &resource_, stream_);
    cuGraphicsUnregisterResource(resource_);
    driver.cuStreamDestroy(stream_);
  }

  void* map() override {
    const Driver& driver = context_->enter();
    driver.check(cuGraphicsMapResources(1, &resource_, stream_), "taking a buffer from OpenGL");
    mapped_ = true;
    CUdeviceptr address = 0;
    std::size_t bytes = 0;
    driver.check(cuGraphicsResourceGetMappedPointer(&address, &bytes, resource_), "taking a buffer from OpenGL");
    driver.check(driver.cuStreamSynchronize(stream_), "taking a buffer from OpenGL");
    return std::bit_cast<void*>(address);
  }

  void unmap() override {
    mapped_ = false;
    context_->enter().check(cuGraphicsUnmapResources(1, &resource_, stream_), "giving a buffer back to OpenGL");
  }

 private:
  std::shared_ptr<const Context> context_;
  const system::Library& library = context_->enter().library;
  BIOTA_IMPORT(cuGraphicsMapResources);
  BIOTA_IMPORT(cuGraphicsResourceGetMappedPointer);
  BIOTA_IMPORT(cuGraphicsUnmapResources);
  BIOTA_IMPORT(cuGraphicsUnregisterResource);
  CUgraphicsResource resource_ = nullptr;
  /// Its own, so that the window never waits behind the simulation's kernels.
  CUstream stream_ = nullptr;
  bool mapped_ = false;
};

}  // namespace

std::unique_ptr<SharedBuffer> share_gl_buffer(std::shared_ptr<const Context> context, u32 name) {
  try {
    return std::make_unique<SharedGlBuffer>(std::move(context), name);
  } catch (const Error&) {
    return nullptr;
  }
}

}  // namespace biota::host::device::cuda
