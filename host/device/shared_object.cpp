#include "host/device/shared_object.hpp"

#include <dlfcn.h>

#include <cerrno>

#include "base/error.hpp"
#include "base/text.hpp"

namespace biota::host::device {

SharedObject::SharedObject(std::string_view bytes) : file_(system::Descriptor::anonymous()), handle_(nullptr, dlclose) {
  if (!file_.write_all(bytes)) throw Error("cannot load a kernel: {}", system_message(errno));
  handle_.reset(dlopen(file_.path().c_str(), RTLD_NOW | RTLD_LOCAL));
  if (!handle_) throw Error("cannot load a kernel: {}", dlerror());
}

void* SharedObject::symbol(const std::string& name) const {
  void* address = dlsym(handle_.get(), name.c_str());
  if (address == nullptr) throw Error("the compiled kernel has no '{}'", name);
  return address;
}

}  // namespace biota::host::device
