#include "host/device/cuda/nvrtc.hpp"

#include <cuda.h>

#include <algorithm>

#include "base/text.hpp"
#include "host/system/process.hpp"
#include "host/system/python_path.hpp"
#include "kernels/embedded.hpp"

namespace biota::host::device {
namespace cuda {
namespace {

constexpr int toolkit_major = CUDA_VERSION / 1000;

/// The system's copy, and then that of NVIDIA's wheel. Either major version will do, but Biota's own comes first, since
/// its cubins suit every driver that Biota's Thrust does.
std::vector<std::string> nvrtc_paths() {
  if (const auto chosen = system::environment_variable("BIOTA_NVRTC")) return {*chosen};
  std::vector<std::string> paths;
  for (const int major : {toolkit_major, toolkit_major == 12 ? 13 : 12}) {
    const std::string name = fmt::format("libnvrtc.so.{}", major);
    paths.insert(paths.end(), {name, fmt::format("{}/{}", BIOTA_CUDA_LIBRARY_FOLDER, name)});
    const std::string folder = major == 12 ? "cuda_nvrtc" : fmt::format("cu{}", major);
    for (const auto& path : system::find_in_python_path(fmt::format("nvidia/{}/lib/{}", folder, name)))
      paths.push_back(path);
  }
  return paths;
}

/// The texts hold no zero byte, so one ends each, and the cubin is the rest.
std::string pack(const CudaBinary& binary) { return binary.ptx + '\0' + binary.log + '\0' + binary.cubin; }

CudaBinary unpack(const std::string& entry) {
  const std::size_t log = entry.find('\0') + 1;
  const std::size_t cubin = entry.find('\0', log) + 1;
  return {entry.substr(0, log - 1), entry.substr(cubin), entry.substr(log, cubin - 1 - log)};
}

}  // namespace

Nvrtc::Nvrtc()
    : library("NVRTC", nvrtc_paths(),
              fmt::format("Install version {} of the CUDA Toolkit, or set BIOTA_NVRTC to its libnvrtc.so. With the "
                          "Python package, `pip install nvidia-cuda-nvrtc-cu12` is enough",
                          toolkit_major)) {
  // NVRTC asks for its builtins by their bare name, which the loader finds only on its own path or among what it has
  // loaded already. If they are not here, they may still be on that path.
  dlopen((library.file().parent_path() / ("libnvrtc-builtins.so." + version())).c_str(), RTLD_NOW | RTLD_LOCAL);
}

std::pair<int, int> Nvrtc::version_numbers() const {
  std::pair<int, int> numbers;
  nvrtcVersion(&numbers.first, &numbers.second);
  return numbers;
}

std::string Nvrtc::version() const { return fmt::format("{}.{}", version_numbers().first, version_numbers().second); }

std::vector<int> Nvrtc::architectures() const {
  int count = 0;
  nvrtcGetNumSupportedArchs(&count);
  std::vector<int> known(count);
  if (count == 0 || nvrtcGetSupportedArchs(known.data()) != NVRTC_SUCCESS) throw Error("NVRTC lists no architecture");
  std::sort(known.begin(), known.end());
  return known;
}

int Nvrtc::nearest_architecture(int architecture) const {
  const std::vector<int> known = architectures();
  const auto newer = std::upper_bound(known.begin(), known.end(), architecture);
  if (newer == known.begin()) {
    throw Error(
        "sm_{} is too old for NVRTC {}, which starts at sm_{}. Build Biota with an older CUDA Toolkit, or use "
        "--backend cpu",
        architecture, version(), known.front());
  }
  return newer[-1];
}

void Nvrtc::try_compiling(int architecture) const {
  const std::string target = fmt::format("--gpu-architecture=compute_{}", nearest_architecture(architecture));
  try {
    compile("__global__ void nothing() {}", uncached({target.c_str()}));
  } catch (const Error& error) {
    throw Error("{}\nPut libnvrtc-builtins.so.{} beside {}, or set BIOTA_NVRTC to a whole installation's libnvrtc.so",
                error.what(), version(), library.file().string());
  }
}

/// From version 12.9 NVRTC has a cache of its own, whose entries lack the log.
std::vector<const char*> Nvrtc::uncached(std::vector<const char*> options) const {
  if (version_numbers() >= std::pair(12, 9)) options.push_back("--no-cache");
  return options;
}

CudaBinary Nvrtc::build(const std::string& source, int architecture, KernelCache& cache) const {
  const int nearest = nearest_architecture(architecture);
  const std::string target =
      fmt::format("--gpu-architecture={}_{}", nearest == architecture ? "sm" : "compute", nearest);
  const std::vector<const char*> options =
      uncached({target.c_str(), "--std=c++20", "--fmad=false", "--device-as-default-execution-space",
                "--disable-warnings", "--ptxas-options=-v"});
  const std::string text = kernels::expand_includes(source);
  const std::string identity = "NVRTC " + version();
  std::vector<std::string_view> key{identity, text};
  key.insert(key.end(), options.begin(), options.end());
  return unpack(cache.get(key, [&] { return pack(compile(text, options)); }));
}

CudaBinary Nvrtc::compile(const std::string& source, const std::vector<const char*>& options) const {
  nvrtcProgram program = nullptr;
  nvrtcResult result = nvrtcCreateProgram(&program, source.c_str(), "kernels.cu", 0, nullptr, nullptr);
  if (result == NVRTC_SUCCESS) result = nvrtcCompileProgram(program, static_cast<int>(options.size()), options.data());
  const auto fetch = [&](auto get_size, auto get) {
    std::size_t size = 0;
    std::string bytes(get_size(program, &size) == NVRTC_SUCCESS ? size : 0, '\0');
    if (!bytes.empty()) get(program, bytes.data());
    return bytes;
  };
  CudaBinary binary{fetch(nvrtcGetPTXSize, nvrtcGetPTX), fetch(nvrtcGetCUBINSize, nvrtcGetCUBIN),
                    fetch(nvrtcGetProgramLogSize, nvrtcGetProgramLog)};
  nvrtcDestroyProgram(&program);
  std::erase(binary.ptx, '\0');
  std::erase(binary.log, '\0');
  if (result != NVRTC_SUCCESS) {
    throw Error("NVRTC could not compile a kernel ({}). It said:\n{}", nvrtcGetErrorString(result),
                trim(binary.log).substr(0, 4000));
  }
  return binary;
}

}  // namespace cuda

std::string describe_nvrtc() {
  const cuda::Nvrtc nvrtc;
  nvrtc.try_compiling(nvrtc.architectures().front());
  return fmt::format("version {}, for sm_{} to sm_{}", nvrtc.version(), nvrtc.architectures().front(),
                     nvrtc.architectures().back());
}

CudaBinary compile_cuda(const std::string& source, std::optional<int> architecture, const WarningSink& warn) {
  const cuda::Nvrtc nvrtc;
  KernelCache cache(KernelCache::default_folder(), warn);
  return nvrtc.build(source, architecture.value_or(nvrtc.architectures().front()), cache);
}

}  // namespace biota::host::device
