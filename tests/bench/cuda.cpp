// CUDA kernels: counted without a GPU, and timed on one.
#include <fmt/format.h>

#include "host/system/stopwatch.hpp"
#include "tests/bench/bench.hpp"
#include "tests/support/critters.hpp"
#include "tests/support/cubin.hpp"
#include "tests/support/step_counts.hpp"

namespace biota::tests::bench {
namespace {

using host::languages::ModelFile;

/// Global-memory traffic and executed PTX instructions for each cell update, on the simulated device.
std::pair<double, double> count_by_simulation(const fs::path& file, const Settings& size) {
  const ScopedVariable traffic("BIOTA_SIM_TRAFFIC", "1");
  const ScopedVariable processors("BIOTA_SIM_PROCESSORS", "1");
  const auto simulation = ModelFile(file).open({size}, simulated_backend().open());
  const cuda_sim::Counters before = simulator_counters();
  simulation->advance(simulation->stride());
  const cuda_sim::Counters after = simulator_counters();
  const auto per_update = [&](u64 count) {
    return static_cast<double>(count) / static_cast<double>(simulation->updates());
  };
  return {per_update(after.traffic_bytes - before.traffic_bytes), per_update(after.instructions - before.instructions)};
}

void describe_kernel(const fs::path& path, const Settings& size) {
  const ModelFile file(path);
  const std::string source =
      file.language().emit(file.source(), {size}, Target::cuda(), cpu_backend().open().host.get());
  const host::device::CudaBinary binary = host::device::compile_cuda(source, 86, {});
  const KernelFacts facts = kernel_facts(binary).at("advance_kernel");
  const bool planes = source.find("advance_one") != std::string::npos && rule_constant(source, "depth") > 1;
  const auto [bytes, instructions] = count_by_simulation(path, size);
  fmt::print("  {:<18} {:>9} {:>6} {:>11} {:>12} {:>11.2f} {:>13.3f}\n", path.filename().string(), facts.registers,
             facts.spilled_bytes, rule_constant(source, "depth"),
             planes ? fmt::format("{:.1f}", instructions_per_word(source, binary)) : "", instructions, bytes);
}

/// What the plain kernels of plain_cuda.hpp do for `steps`, from the workloads' first generations.
template <class Cell>
std::pair<double, std::vector<Cell>> run_plain(host::device::Device& device, const std::string& name, i64 size,
                                               int steps) {
  struct Params {
    const Cell* from;
    Cell* to;
    i64 size;
  };
  const auto module = device.compile(read_file(source_folder / "tests/bench/yardsticks/plain_cuda.hpp"));
  const host::device::Work work{static_cast<u64>(size * size)};
  host::device::Buffer front = device.allocate(sizeof(Cell) * work.indices);
  host::device::Buffer back = device.allocate(front.bytes());
  device.launch_unchecked(module->kernel(name + "_start", 256), work, Params{nullptr, front.as<Cell>(), size});
  const host::device::Kernel step = module->kernel(name + "_step", 256);
  device.synchronise();

  const host::system::Stopwatch stopwatch;
  for (int i = 0; i < steps; ++i, std::swap(front, back))
    device.launch_unchecked(step, work, Params{front.as<Cell>(), back.as<Cell>(), size});
  device.synchronise();
  const double rate = static_cast<double>(work.indices) * steps / stopwatch.seconds();
  std::vector<Cell> cells(work.indices);
  device.download(cells.data(), front.as(), front.bytes());
  return {rate, cells};
}

void describe_every_kernel(const fs::path& path) {
  const ModelFile file(path);
  const std::string source = file.language().emit(file.source(), {}, Target::cuda(), cpu_backend().open().host.get());
  for (const auto& [name, facts] : kernel_facts(host::device::compile_cuda(source, 86, {}))) {
    fmt::print("  {:<24} {:<26} {:>9} {:>6} {:>6}\n", path.filename().string(), name, facts.registers,
               facts.stack_bytes, facts.spilled_bytes);
  }
}

void review_steps(std::string_view name, const fs::path& file, const Settings& size, u64 steps) {
  const StepCounts counts = count_steps(file, size, steps);
  fmt::print("  {:<18} {:>9.2f} {:>6.2f} {:>13.0f} {:>17.0f} {:>12.1f} {:>15.1f} {:>8.1f}\n", name, counts.launches,
             counts.waits, counts.bytes_to_host, counts.warp_instructions, counts.lanes, counts.sectors_of_request,
             100 * counts.share_of_local_accesses);
}

void review_languages(const BenchOptions& settings) {
  fmt::print("  {:<18} {:>9} {:>6} {:>13} {:>17} {:>12} {:>15} {:>8}\n", "A step of", "launches", "waits",
             "bytes to host", "warp instructions", "lanes of 32", "sectors/request", "% local");
  review_steps("heat.hip", workload("heat.hip"), {{"size", settings.choose("256", "64")}}, 16);
  if (settings.smoke) return;
  review_steps("life.hip", workload("life.hip"), {{"size", "1920"}}, 32);
  review_steps("ising.hip", workload("ising.hip"), {{"size", "2048"}}, 8);
  for (const char* name : {"forest_fire.hip", "predators.hip"})
    review_steps(name, source_folder / "examples/hipster" / name, {{"width", "2048"}, {"height", "256"}}, 4);
  review_steps("lenia.hip", workload("lenia.hip"), {{"size", "256"}}, 2);
  review_steps("steady critters", write_steady_world(1), {}, 6);
  review_steps("meadow.world", source_folder / "examples/critters/meadow.world", {}, 20);
  review_steps("herd.sim", workload("herd.sim"), {{"instances", "32"}, {"steps", "10"}}, 1);
  review_steps("maze.sim", source_folder / "examples/simulanka/maze.sim", {{"instances", "32"}}, 1);
  review_steps("modulo_3.toml", source_folder / "examples/evolu/modulo_3.toml", {{"population", "256"}}, 1);
}

}  // namespace

void bench_cuda_kernels(const BenchOptions& settings) {
  if (BIOTA_HAS_CUDA == 0) return fmt::print("\nCUDA kernels: not counted, since this build has no CUDA Toolkit.\n");
  fmt::print("\nCUDA kernels for sm_86, counted and not timed\n  {:<18} {:>9} {:>6} {:>11} {:>12} {:>11} {:>13}\n", "",
             "registers", "spills", "generations", "SASS a word", "PTX a cell", "bytes a cell");
  const std::string wide = settings.choose("7680", "128");
  const std::string narrow = settings.choose("1024", "64");
  describe_kernel(workload("life.hip"), {{"size", wide}});
  describe_kernel(workload("star_wars.hip"), {{"size", wide}});
  describe_kernel(workload("heat.hip"), {{"size", narrow}});
  describe_kernel(workload("ising.hip"), {{"size", settings.choose("4096", "128")}});
  for (const std::string name : {"brians_brain.hip", "cyclic.hip", "forest_fire.hip", "gray_scott.hip", "sand.hip",
                                 "predators.hip", "schelling.hip"}) {
    const std::string& side = name == "brians_brain.hip" || name == "cyclic.hip" ? wide : narrow;
    if (!settings.smoke)
      describe_kernel(source_folder / "examples/hipster" / name, {{"width", side}, {"height", side}});
  }
  fmt::print("  {:<51} {:>9} {:>6} {:>6}\n", "Every kernel", "registers", "stack", "spills");
  if (settings.smoke) {
    describe_every_kernel(source_folder / "examples/evolu/lock.toml");
  } else {
    describe_every_kernel(write_steady_world(1));
    for (const fs::path& example : example_models()) describe_every_kernel(example);
  }
  review_languages(settings);
}

void bench_gpu(const BenchOptions& settings) {
  const bool real = has_real_gpu();
  if (!real && (!settings.smoke || BIOTA_HAS_CUDA == 0)) return fmt::print("\nGPU: not timed, since there is none.\n");
  const ScopedVariable driver("BIOTA_CUDA_DRIVER", real ? "" : simulated_driver);
  const host::device::Backend backend = host::device::open_backend({"cuda"}, {});
  fmt::print("\n{}", backend.device->description());
  print_heading("Beside a thread to a cell, in cell updates");

  const int steps = settings.choose(1024, 8);
  const auto run = [&](const std::string& name, i64 size) {
    const std::vector<std::string> options{"--set", fmt::format("size={}", size), "--steps", std::to_string(steps)};
    return best_of({[&] { return biota_run(workload(name), options, settings, "cuda"); }}, settings)[0];
  };
  const i64 life_size = settings.choose(16384, 64);
  const auto [life_rate, cells] = run_plain<u8>(*backend.device, "life", life_size, steps);
  const Report life = run("life.hip", life_size);
  check_value("life.hip's population", life.number("/stats/alive"),
              static_cast<double>(std::count(cells.begin(), cells.end(), 1)));
  print_ratio("life.hip", life.rate(), life_rate);

  const i64 heat_size = settings.choose(4096, 64);
  const auto [heat_rate, heat] = run_plain<f64>(*backend.device, "heat", heat_size, steps);
  check_value("heat.hip's corner", corner_of_heat(std::to_string(heat_size), steps, backend), heat[0]);
  print_ratio("heat.hip", run("heat.hip", heat_size).rate(), heat_rate);
}

}  // namespace biota::tests::bench
