#include "tests/support/backends.hpp"

#include <dlfcn.h>

#include "base/error.hpp"
#include "host/device/cuda_device.hpp"

namespace biota::tests {
namespace {

template <class Function>
Function* simulator_function(const char* name) {
  return reinterpret_cast<Function*>(dlsym(dlopen(simulated_driver.c_str(), RTLD_NOW | RTLD_LOCAL), name));
}

}  // namespace

host::device::Backend BackendCase::open() const {
  const ScopedVariable driver("BIOTA_CUDA_DRIVER", thread_order.empty() ? "" : simulated_driver);
  const ScopedVariable architecture("BIOTA_SIM_ARCH", builds_cubins ? "86" : "85");
  const ScopedVariable clock("BIOTA_SIM_KILOHERTZ", has_short_deadlines ? "200" : "");
  setenv("BIOTA_SIM_ORDER", thread_order.c_str(), 1);
  host::device::BackendOptions untuned = options;
  // What an earlier test has timed must not decide how a later one runs.
  untuned.tuning.is_on = static_cast<bool>(options.tuning.clock);
  return open_backend(untuned, {});
}

std::unique_ptr<host::model::Simulation> BackendCase::run(const fs::path& file, host::model::Request request) const {
  request.options.insert(model_options.begin(), model_options.end());
  return host::languages::ModelFile(file).open(request, open());
}

BackendCase reference_backend() { return {"reference", {"reference"}}; }

BackendCase cpu_backend(int threads, int vector_bits) {
  return {fmt::format("cpu_{}_threads{}", threads, vector_bits > 0 ? fmt::format("_{}_bits", vector_bits) : ""),
          {"cpu", {threads, vector_bits}}};
}

BackendCase simulated_backend(const std::string& thread_order, bool builds_cubins) {
  return {"simulated_" + thread_order, {"cuda"}, thread_order, {}, builds_cubins};
}

BackendCase setting_up_on_device(BackendCase backend) {
  backend.options.tuning.least_cells_set_up_on_device = 1;
  return backend;
}

bool has_real_gpu() {
  const ScopedVariable driver("BIOTA_CUDA_DRIVER", "");
  try {
    return host::device::cuda_device_count() > 0;
  } catch (const Error&) {
    return false;
  }
}

std::vector<BackendCase> each_backend() {
  std::vector<BackendCase> cases{reference_backend(), cpu_backend()};
  if (BIOTA_HAS_CUDA != 0) cases.push_back(simulated_backend("random"));
  if (has_real_gpu()) cases.push_back({"gpu", {"cuda"}});
  return cases;
}

cuda_sim::Counters simulator_counters() {
  return simulator_function<decltype(biota_sim_counters)>("biota_sim_counters")();
}

std::string simulator_fault() { return simulator_function<decltype(biota_sim_last_fault)>("biota_sim_last_fault")(); }

std::string exported(host::model::Simulation& simulation, std::string_view option, const std::string& file_name) {
  const host::system::TemporaryFolder folder;
  host::io::OutputFile file(folder.path() / file_name);
  simulation.exporter(option, file.target())(file);
  file.publish();
  return read_file(file.target());
}

std::string fingerprint(host::model::Simulation& simulation) {
  std::string text = fmt::format("step {}, hash {:016x}", simulation.step(), simulation.hash());
  for (const host::model::Statistic& statistic : simulation.statistics())
    text += fmt::format(", {} {}", statistic.name, statistic.text());
  const host::model::Canvas canvas = simulation.canvas();
  const host::io::Image image = simulation.render({0, canvas.height, std::max(canvas.width / 40, 0.75), 41, 17});
  host::io::Hasher pixels;
  pixels.add(host::system::as_chars(std::span(image.pixels)));
  return text + fmt::format(", picture {:016x}", pixels.digest());
}

}  // namespace biota::tests
