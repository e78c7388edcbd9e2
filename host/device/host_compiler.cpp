#include "host/device/host_compiler.hpp"

#include <dlfcn.h>
#include <fcntl.h>

#include <cerrno>
#include <fstream>

#include "base/error.hpp"
#include "base/target.hpp"
#include "base/text.hpp"
#include "host/system/process.hpp"

namespace biota::host::device {
namespace {

namespace fs = std::filesystem;

fs::path find_compiler() {
  if (const auto chosen = system::environment_variable("BIOTA_CXX")) {
    if (const auto path = system::find_program(*chosen)) return *path;
    throw Error("BIOTA_CXX is '{}', but there is no such program", *chosen);
  }
  for (const char* name : {"g++", "clang++", "c++"}) {
    if (const auto path = system::find_program(name)) return *path;
  }
  throw Error("no C++ compiler is on the PATH. Install g++ 12 or later (on Debian: apt install g++), or set BIOTA_CXX");
}

/// The lines for the first processor in /proc/cpuinfo whose key is one of `keys`.
std::string processor_facts(std::initializer_list<std::string_view> keys) {
  std::ifstream file("/proc/cpuinfo");
  std::string facts;
  for (std::string line; std::getline(file, line) && !line.empty();) {
    const std::size_t colon = line.find(':');
    for (const std::string_view key : keys) {
      if (trim(line.substr(0, colon)) == key) facts += line.substr(colon + 1);
    }
  }
  return std::string(trim(facts));
}

std::vector<std::string> machine_flags([[maybe_unused]] int vector_bits) {
#if defined(__x86_64__)
  if (vector_bits == 512) return {"-march=native", "-mprefer-vector-width=512"};
  if (vector_bits == 256) return {"-march=native", "-mno-avx512f", "-mprefer-vector-width=256"};
  if (__builtin_cpu_supports("sse4.2")) return {"-march=x86-64-v2"};
#elif defined(__aarch64__)
  return {"-mcpu=native"};
#endif
  return {};
}

}  // namespace

int native_vector_bits() {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw")) return 512;
  if (__builtin_cpu_supports("avx2")) return 256;
#endif
  return 128;
}

std::string processor_name() {
  static const std::string name = processor_facts({"model name"});
  return name.empty() ? "processor" : name;
}

HostCompiler::HostCompiler(int vector_bits) : path_(find_compiler()), flags_(machine_flags(vector_bits)) {
  std::error_code ignored;
  const fs::path real = fs::canonical(path_, ignored);
  // No flag here changes a float's value: contraction is off, and the others only promise that nobody reads errno or
  // the exception flags, which the vectoriser needs to know.
  flags_.insert(flags_.end(), {"-std=c++20", "-O2", "-ffp-contract=off", "-fno-math-errno", "-fno-trapping-math",
                               "-fno-exceptions", "-fno-rtti", "-fno-stack-protector", "-fvisibility=hidden", "-fPIC",
                               "-shared", "-nostdlib", "-pipe", "-w"});
  if ((path_.filename().string() + real.filename().string()).find("clang") == std::string::npos) {
    flags_.insert(flags_.end(), {"-fvect-cost-model=dynamic", "--param=vect-epilogues-nomask=0", "-fno-gnu-unique",
                                 "--param=loop-max-datarefs-for-datadeps=10000"});
    // With these two analyses, g++ 12 can conclude that an optimised loop stores nothing, and drop the call to it.
    flags_.insert(flags_.end(), {"-fno-ipa-modref", "-fno-ipa-pure-const"});
  } else {
    flags_.emplace_back("-fbracket-depth=1024");
  }
  identity_ = fmt::format("{} {} {} {} {}", real.string(), fs::file_size(real, ignored),
                          fs::last_write_time(real, ignored).time_since_epoch().count(), list_words(flags_),
                          processor_facts({"model name", "flags", "Features", "CPU part"}));
}

std::string HostCompiler::build(const std::string& source, KernelCache& cache) const {
  return cache.get({identity_, source}, [&] {
    const system::TemporaryFolder folder;
    const fs::path object = folder.path() / "kernel.so";
    std::vector<std::string> arguments = flags_;
    if (source.starts_with(scalar_code_line))
      arguments.insert(arguments.end(), {"-fno-tree-slp-vectorize", "-mtune=generic"});
    arguments.insert(arguments.end(), {"-x", "c++", "-", "-lgcc", "-o", object.string()});
    system::Process compiler(path_, arguments);
    compiler.write(source);
    const system::Process::Result result = compiler.finish();
    std::string bytes = system::Descriptor(open(object.c_str(), O_RDONLY | O_CLOEXEC)).read_all();
    if (result.status != 0 || bytes.empty()) {
      throw Error("{} could not compile a kernel; it must be g++ 12, clang++ 14, or later. It said:\n{}",
                  path_.string(), trim(result.output).substr(0, 4000));
    }
    return bytes;
  });
}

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
