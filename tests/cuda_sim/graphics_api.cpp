// Sharing buffers with OpenGL. A mapped buffer is fresh device memory, at a new address each time, and its bytes go
// to the GL buffer when it is unmapped. Like a GPU's, that copy does not count as a trip to the host.
#include <dlfcn.h>

#include <algorithm>
#include <utility>

#include "tests/cuda_sim/driver_state.hpp"
#include "tests/cuda_sim/settings.hpp"

namespace {

using namespace biota;
using namespace biota::cuda_sim;

constexpr unsigned gl_version = 0x1F02;
constexpr unsigned gl_buffer_size = 0x8764;
constexpr unsigned gl_copy_write_buffer = 0x8F37;

template <class Result, class... Arguments>
Result call_gl(const char* name, Arguments... arguments) {
  static void* const library = dlopen("libGL.so.1", RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr) throw Fault(CUDA_ERROR_OPERATING_SYSTEM, "there is no OpenGL");
  return reinterpret_cast<Result (*)(Arguments...)>(dlsym(library, name))(arguments...);
}

void require_gl_context() {
  if (call_gl<const char*>("glGetString", gl_version) == nullptr)
    throw Fault(CUDA_ERROR_INVALID_GRAPHICS_CONTEXT, "this thread has no GL context");
}

u64 bind_and_measure(unsigned name) {
  require_gl_context();
  if (call_gl<u8>("glIsBuffer", name) == 0) throw Fault(CUDA_ERROR_INVALID_VALUE, "{} is not a GL buffer", name);
  call_gl<void>("glBindBuffer", gl_copy_write_buffer, name);
  int bytes = 0;
  call_gl<void>("glGetBufferParameteriv", gl_copy_write_buffer, gl_buffer_size, &bytes);
  return bytes;
}

std::list<GlResource>::iterator find_resource(Context& context, CUgraphicsResource handle) {
  const auto found = std::find_if(context.resources.begin(), context.resources.end(), [&](const GlResource& resource) {
    return &resource == reinterpret_cast<const GlResource*>(handle);
  });
  if (found == context.resources.end()) throw Fault(CUDA_ERROR_INVALID_HANDLE, "no registered resource");
  return found;
}

GlResource& mapped_resource(Context& context, CUgraphicsResource handle) {
  GlResource& resource = *find_resource(context, handle);
  if (resource.address == 0) throw Fault(CUDA_ERROR_NOT_MAPPED, "the resource is not mapped");
  return resource;
}

}  // namespace

extern "C" {

CUresult cuGLGetDevices_v2(unsigned* count, CUdevice* devices, unsigned /*room*/, int /*which*/) {
  return DriverState::instance().call("cuGLGetDevices", [&] {
    require_gl_context();
    *count = 1;
    devices[0] = static_cast<CUdevice>(number_setting("BIOTA_SIM_GL_DEVICE", 0));
  });
}

CUresult cuGraphicsGLRegisterBuffer(CUgraphicsResource* resource, unsigned name, unsigned /*flags*/) {
  return DriverState::instance().call_in_context("cuGraphicsGLRegisterBuffer", [&](Context& context) {
    *resource =
        reinterpret_cast<CUgraphicsResource>(&context.resources.emplace_back(GlResource{name, bind_and_measure(name)}));
  });
}

CUresult cuGraphicsUnregisterResource(CUgraphicsResource resource) {
  return DriverState::instance().call_in_context("cuGraphicsUnregisterResource", [&](Context& context) {
    context.resources.erase(find_resource(context, resource));
  });
}

CUresult cuGraphicsMapResources(unsigned int count, CUgraphicsResource* resources, CUstream hStream) {
  return DriverState::instance().call_in_context("cuGraphicsMapResources", [&](Context& context) {
    context.use_stream(hStream);
    for (unsigned i = 0; i < count; ++i) {
      GlResource& resource = *find_resource(context, resources[i]);
      if (resource.address != 0) throw Fault(CUDA_ERROR_ALREADY_MAPPED, "the resource is mapped already");
      if (bind_and_measure(resource.name) != resource.bytes)
        throw Fault(CUDA_ERROR_MAP_FAILED, "the buffer was resized after it was registered");
      resource.address = context.memory.allocate(resource.bytes);
    }
  });
}

CUresult cuGraphicsResourceGetMappedPointer(CUdeviceptr* pDevPtr, size_t* pSize, CUgraphicsResource resource) {
  return DriverState::instance().call_in_context("cuGraphicsResourceGetMappedPointer", [&](Context& context) {
    *pDevPtr = mapped_resource(context, resource).address;
    *pSize = mapped_resource(context, resource).bytes;
  });
}

CUresult cuGraphicsUnmapResources(unsigned int count, CUgraphicsResource* resources, CUstream hStream) {
  return DriverState::instance().call_in_context("cuGraphicsUnmapResources", [&](Context& context) {
    context.use_stream(hStream);
    for (unsigned i = 0; i < count; ++i) {
      GlResource& resource = mapped_resource(context, resources[i]);
      bind_and_measure(resource.name);
      call_gl<void>("glBufferSubData", gl_copy_write_buffer, i64{0}, resource.bytes,
                    context.memory.touch(resource.address, resource.bytes, Access::write));
      context.memory.free(std::exchange(resource.address, 0));
      DriverState::instance().counters.bytes_to_gl += resource.bytes;
    }
  });
}

}  // extern "C"
