// biota doctor
#include "base/error.hpp"
#include "base/text.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "host/device/cuda_device.hpp"
#include "host/device/kernel_cache.hpp"
#include "host/io/video.hpp"
#include "host/languages/languages.hpp"

namespace biota::cli {
namespace {

/// Prints what `examine` says or throws, and gives whether it returned.
bool finding(std::string_view subject, const std::function<std::string()>& examine, std::string_view bad_word = "no") {
  bool good = true;
  std::string text;
  try {
    text = examine();
  } catch (const Error& error) {
    good = false;
    text = error.what();
  }
  print(fmt::format("{:<10} {:<6} {}\n", subject, good ? "ok" : bad_word, text));
  return good;
}

/// Throws an Error unless the back end's state, statistics and picture are the reference's.
void compare_with_reference(const host::model::Language& language, const Source& source,
                            const host::device::Backend& backend) {
  // A prime, so that it is no multiple of the generations in a pass.
  constexpr u64 steps = 11;
  const auto observe = [&](const host::device::Backend& where) {
    const std::unique_ptr<host::model::Simulation> simulation = language.start(source, {}, where);
    simulation->advance(steps);
    std::string statistics;
    for (const host::model::Statistic& statistic : simulation->statistics()) statistics += statistic.text() + ' ';
    const host::model::Canvas canvas = simulation->canvas();
    return std::tuple(simulation->hash(), statistics,
                      simulation->render({0, canvas.height, canvas.width / 64, 64, 32}).pixels);
  };
  const auto [hash, statistics, pixels] = observe(backend);
  const auto [right_hash, right_statistics, right_pixels] = observe({});
  if (hash == right_hash && statistics == right_statistics && pixels == right_pixels) return;
  throw Error("{}: its {} after {} steps is not the reference's. Do not trust this back end here", source.name(),
              hash != right_hash               ? "state"
              : statistics != right_statistics ? "table of statistics"
                                               : "picture",
              steps);
}

/// Opens the CPU or that GPU, and runs a kernel on it. Null if it does not open. A GPU is compared with the CPU whether
/// or not it has passed before.
std::optional<host::device::Backend> examine_backend(std::string_view subject, const host::device::CpuOptions& cpu,
                                                     std::optional<int> index, bool& is_sound) {
  std::optional<host::device::Backend> backend;
  is_sound = finding(subject, [&] {
    const std::shared_ptr<host::device::Gpu> gpu = index ? host::device::open_cuda(*index, {}) : nullptr;
    backend = gpu ? host::device::Backend{gpu} : host::device::open_backend({"cpu", cpu}, {});
    backend->tuning.is_on = false;
    if (gpu) compare_with_cpu(*gpu);
    const host::model::Language& language = *host::languages::all().front();
    language.start(language.self_tests().front(), {}, *backend)->advance(1);
    return backend->device->description();
  });
  return backend;
}

bool verify(const host::device::Backend& backend) {
  bool all_agree = true;
  for (const host::model::Language* language : host::languages::all()) {
    for (const Source& source : language->self_tests()) {
      const auto test = [&] {
        compare_with_reference(*language, source, backend);
        return source.name() + " equals the reference";
      };
      all_agree = finding("  verify", test, "FAILED") && all_agree;
    }
  }
  return all_agree;
}

}  // namespace

int doctor_command(const DoctorArguments& arguments) {
  bool sound = true;
  const auto examine = [&](std::string_view subject, std::optional<int> gpu) {
    bool works = false;
    const std::optional<host::device::Backend> backend = examine_backend(subject, arguments.backend.cpu, gpu, works);
    if (arguments.verify) sound = (backend ? verify(*backend) && works : !gpu) && sound;
  };
  finding("reference", [] { return "the interpreter, which needs nothing"; });
  examine("cpu", std::nullopt);

  int gpus = 0;
  const std::optional<int> chosen = arguments.backend.cuda_device;
  const bool has_driver = finding("cuda", [&] { return count_of(gpus = host::device::cuda_device_count(), "GPU"); });
  finding("nvrtc", host::device::describe_nvrtc);
  if (arguments.verify && !has_driver && (chosen || host::device::cuda_driver_is_installed())) sound = false;
  for (int gpu = chosen.value_or(0); has_driver && gpu < (chosen ? *chosen + 1 : gpus); ++gpu) {
    examine(fmt::format("cuda {}", gpu), gpu);
  }

  finding("cache", [] {
    const auto folder = host::device::KernelCache::default_folder();
    if (const auto problem = host::device::KernelCache(folder, {}).problem())
      throw Error("{}. Set XDG_CACHE_HOME to a folder of your own", *problem);
    return folder->string();
  });
  finding("mp4", [] { return host::io::find_ffmpeg().string(); });
  for (const auto& [part, is_built] : {std::pair("gif", BIOTA_HAS_VIDEO), std::pair("viewer", BIOTA_HAS_VIEWER),
                                       std::pair("server", BIOTA_HAS_SERVER), std::pair("mpi", BIOTA_HAS_MPI)}) {
    finding(part, [has_it = is_built != 0] { return has_it ? "built in" : throw Error("left out of this build"); });
  }
  return sound ? success : failure;
}

}  // namespace biota::cli
