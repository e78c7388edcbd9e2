// A shared library opened at run time.
#pragma once

#include <dlfcn.h>
#include <link.h>

#include <filesystem>
#include <string>
#include <vector>

#include "base/error.hpp"

/// Declares a member that points to the function `name` of the member `library`. CUDA's headers define many names
/// as their versioned forms, such as cuMemAlloc_v2, and it is those that are looked up.
// NOLINTNEXTLINE(bugprone-macro-parentheses): it declares `name`.
#define BIOTA_IMPORT(name) decltype(&::name) name = library.function<decltype(&::name)>(BIOTA_SPELLING(name))
#define BIOTA_SPELLING(name) #name

namespace biota::host::system {

/// It is never closed: NVIDIA's and MPI's libraries start threads and register handlers that outlive any use of them.
class Library {
 public:
  /// Opens the first of `paths` that loads. `advice` ends the message if none does, or if it lacks a function.
  Library(std::string_view what, const std::vector<std::string>& paths, std::string advice, int scope = RTLD_LOCAL)
      : advice_(std::move(advice)) {
    std::string cause;
    for (const std::string& path : paths) {
      path_ = path;
      handle_ = dlopen(path.c_str(), RTLD_NOW | scope);
      if (handle_ != nullptr) return;
      if (cause.empty()) cause = dlerror();
    }
    throw Error("cannot load {} ({}). {}", what, cause, advice_);
  }

  /// Where the loader found it, with links followed.
  std::filesystem::path file() const {
    const link_map* loaded = nullptr;
    std::error_code ignored;
    return dlinfo(handle_, RTLD_DI_LINKMAP, static_cast<void*>(&loaded)) == 0
               ? std::filesystem::weakly_canonical(loaded->l_name, ignored)
               : std::filesystem::path(path_);
  }

  template <class Pointer>
  Pointer function(const char* name) const {
    void* address = dlsym(handle_, name);
    if (address == nullptr)
      throw Error("{} has no function {}, so it is too old or the wrong library. {}", path_, name, advice_);
    return reinterpret_cast<Pointer>(address);
  }

 private:
  void* handle_ = nullptr;
  std::string path_;
  std::string advice_;
};

}  // namespace biota::host::system
