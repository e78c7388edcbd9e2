#include "host/device/host_compiler.hpp"

#include <fcntl.h>

#include <mutex>
#include <set>

#include "base/error.hpp"
#include "base/target.hpp"
#include "base/text.hpp"
#include "host/device/processor.hpp"
#include "host/device/sanitisers.hpp"
#include "host/system/process.hpp"
#include "host/system/python_path.hpp"

namespace biota::host::device {
namespace {

namespace fs = std::filesystem;

/// A compiler ran, and made nothing.
class CompilerRefusal : public Error {
 public:
  CompilerRefusal(const fs::path& compiler, std::string_view output)
      : Error("{} could not compile a kernel; it must be g++ 11, clang++ 14, or later. It said:\n{}", compiler.string(),
              trim(output).substr(0, 4000)) {}
};

/// To build it shows that a compiler is new enough, and has its assembler and linker.
constexpr const char* trial_source = R"(
#if defined(__clang__) ? __clang_major__ < 14 : __GNUC__ < 11
#error it is too old
#endif
int trial;
)";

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

HostCompiler HostCompiler::find(int vector_bits) {
  if (const auto chosen = system::environment_variable("BIOTA_CXX")) {
    if (const auto path = system::find_program(*chosen)) return {*path, vector_bits};
    throw Error("BIOTA_CXX is '{}', but there is no such program", *chosen);
  }
  std::vector<std::string> names{"g++", "clang++", "c++"};
  for (const fs::path& zig : system::find_in_python_path("ziglang/zig")) names.push_back(zig);
  std::string first_refusal;
  for (const std::string& name : names) {
    const std::optional<fs::path> path = system::find_program(name);
    if (!path) continue;
    try {
      HostCompiler compiler(*path, vector_bits);
      compiler.pass_trial();
      return compiler;
    } catch (const CompilerRefusal& refusal) {
      if (first_refusal.empty()) first_refusal = refusal.what();
    }
  }
  constexpr const char* advice = "Install g++ 11 or later (on Debian: apt install g++), or set BIOTA_CXX";
  if (first_refusal.empty()) throw Error("no C++ compiler is on the PATH. {}", advice);
  throw Error("{}\n{}", first_refusal, advice);
}

HostCompiler::HostCompiler(fs::path path, int vector_bits)
    : path_(std::move(path)), flags_(machine_flags(vector_bits)) {
  std::error_code ignored;
  const fs::path real = fs::canonical(path_, ignored);
  if ((path_.filename().string() + real.filename().string()).find("clang") != std::string::npos) kind_ = Kind::clang;
  if (real.filename() == "zig") kind_ = Kind::zig;
  // No flag here changes a float's value: contraction is off, and the others only promise that nobody reads errno or
  // the exception flags, which the vectoriser needs to know.
  flags_.insert(flags_.end(),
                {"-std=c++20", "-O2", "-ffp-contract=off", "-fno-math-errno", "-fno-trapping-math", "-fno-exceptions",
                 "-fno-rtti", "-fno-stack-protector", "-fvisibility=hidden", "-fPIC", "-pipe", "-w"});
  if (kind_ == Kind::gcc) {
    // Before version 12, -O2 does not vectorise.
    flags_.insert(flags_.end(), {"-ftree-vectorize", "-fvect-cost-model=dynamic", "--param=vect-epilogues-nomask=0",
                                 "-fno-gnu-unique", "--param=loop-max-datarefs-for-datadeps=10000"});
    // With these two analyses, g++ 12 can conclude that an optimised loop stores nothing, and drop the call to it.
    flags_.insert(flags_.end(), {"-fno-ipa-modref", "-fno-ipa-pure-const"});
    for (std::string& flag : sanitiser_flags()) flags_.push_back(std::move(flag));
  } else {
    flags_.emplace_back("-fbracket-depth=1024");
  }
  identity_ = fmt::format("{} {} {} {} {}", real.string(), fs::file_size(real, ignored),
                          fs::last_write_time(real, ignored).time_since_epoch().count(), list_words(flags_),
                          processor_identity());
}

void HostCompiler::pass_trial() const {
  // Only a success is remembered, so a compiler that has been mended is used at once.
  static std::mutex mutex;
  static std::set<std::string> passed;
  const std::lock_guard lock(mutex);
  if (passed.contains(identity_)) return;
  KernelCache trials(KernelCache::default_folder("compilers"), {});
  build(trial_source, trials);
  passed.insert(identity_);
}

std::string HostCompiler::build(const std::string& source, KernelCache& cache) const {
  return cache.get({identity_, source}, [&] { return compile(source); });
}

std::string HostCompiler::compile(const std::string& source) const {
  const system::TemporaryFolder folder;
  const std::string library = folder.path() / "kernel.so";
  std::vector<std::string> arguments = flags_;
  if (source.starts_with(scalar_code_line))
    arguments.insert(arguments.end(), {"-fno-tree-slp-vectorize", "-mtune=generic"});
  arguments.insert(arguments.end(), {"-x", "c++", "-"});
  if (kind_ == Kind::zig) {
    // `zig c++` would first build its own run-time libraries, and keep a second cache, so its parts are run directly.
    const std::string object = folder.path() / "kernel.o";
    arguments.insert(arguments.begin(), {"clang", "-c", "-o", object});
    run(std::move(arguments), source);
    run({"ld.lld", "-shared", object, "-o", library}, "");
  } else {
    arguments.insert(arguments.end(), {"-shared", "-nostdlib", "-lgcc", "-o", library});
    run(std::move(arguments), source);
  }
  std::string bytes = system::Descriptor(open(library.c_str(), O_RDONLY | O_CLOEXEC)).read_all();
  if (bytes.empty()) throw CompilerRefusal(path_, "nothing, and wrote no file");
  return bytes;
}

void HostCompiler::run(std::vector<std::string> arguments, std::string_view input) const {
  system::Process process(path_, std::move(arguments));
  process.write(input);
  if (const system::Process::Result result = process.finish(); result.status != 0)
    throw CompilerRefusal(path_, result.output);
}

}  // namespace biota::host::device
