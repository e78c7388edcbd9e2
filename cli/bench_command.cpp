// biota bench
#include <sys/utsname.h>

#include "base/text.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/interrupt.hpp"
#include "host/bench/measure.hpp"
#include "host/device/cuda_device.hpp"
#include "host/model/arguments.hpp"
#include "host/system/process.hpp"

namespace biota::cli {
namespace {

using host::bench::Contestant;
using host::bench::Measurement;
using host::bench::Workload;
using OrderedJson = nlohmann::ordered_json;

struct Hardware {
  std::vector<Contestant> contestants;
  /// A description of each back end, or why it is missing.
  OrderedJson findings = OrderedJson::object();
  /// A GPU is there, and does not work.
  bool has_fault = false;

  bool add(const std::string& name, host::device::BackendOptions options) {
    // Figures from different machines can be compared only if their plans are chosen alike.
    options.tuning.is_on = false;
    try {
      const host::device::Backend backend = host::device::open_backend(options, report);
      contestants.push_back({name, backend});
      if (backend.device) findings[name] = backend.device->description();
      return true;
    } catch (const Error& error) {
      findings[name] = error.what();
      return false;
    }
  }
};

Hardware find_hardware(const host::device::BackendOptions& options) {
  Hardware hardware;
  utsname system{};
  uname(&system);
  hardware.findings["system"] = fmt::format("{} {}, {}", system.sysname, system.release, system.machine);
  hardware.add("reference", {"reference"});
  hardware.add("cpu", {"cpu", options.cpu});
  std::vector<int> gpus;
  try {
    for (int gpu = 0; !options.cuda_device && gpu < host::device::cuda_device_count(); ++gpu) gpus.push_back(gpu);
  } catch (const Error& error) {
    hardware.findings["cuda"] = error.what();
  }
  if (options.cuda_device) gpus.push_back(*options.cuda_device);
  for (const int gpu : gpus) {
    if (!hardware.add(fmt::format("cuda {}", gpu), {"cuda", options.cpu, gpu})) hardware.has_fault = true;
  }
  return hardware;
}

OrderedJson row_of(const Workload& workload, const Measurement& measurement) {
  OrderedJson hashes = OrderedJson::array();
  for (const u64 hash : measurement.hashes) hashes.push_back(host::model::hash_text(hash));
  return {{"workload", workload.file.filename().string()},
          {"kind", measurement.kind},
          {"backend", measurement.backend},
          {"size", hashes.empty() ? 0 : workload.sizes[hashes.size() - 1].count},
          {"unit", workload.unit},
          {"updates_per_second", measurement.updates_per_second},
          {"hashes", hashes},
          {"agrees", measurement.agrees},
          {"error", measurement.error.empty() ? OrderedJson() : OrderedJson(measurement.error)}};
}

/// Text that stays in its cell, and is not taken for markup.
std::string markdown_text(const OrderedJson& value) {
  std::string text;
  for (const char letter : value.get<std::string>()) {
    if (std::string_view("\\|*<[").find(letter) != std::string_view::npos) text += '\\';
    text += letter == '\n' ? ' ' : letter;
  }
  return text;
}

std::string markdown_of(const OrderedJson& result) {
  std::string text = fmt::format("## Biota {}\n\n| Hardware | |\n|---|---|\n", BIOTA_VERSION);
  for (const auto& [name, finding] : result["hardware"].items())
    text += fmt::format("| {} | {} |\n", name, markdown_text(finding));
  text += "\n| Workload | Back end | Size | Updates a second | Hashes |\n|---|---|--:|--:|---|\n";
  for (const OrderedJson& row : result["results"]) {
    const std::string verdict = !row["error"].is_null()     ? "FAILED: " + markdown_text(row["error"])
                                : row["agrees"].get<bool>() ? "agree"
                                                            : "DIFFER";
    text += fmt::format("| `{}` | {} | {} {} | {} | {} |\n", row["workload"].get<std::string>(),
                        markdown_text(row["backend"]), format_count(row["size"].get<double>()),
                        markdown_text(row["unit"]), format_count(row["updates_per_second"].get<double>()), verdict);
  }
  return text;
}

}  // namespace

int bench_command(const BenchArguments& arguments) {
  catch_interrupts();
  const std::optional<std::filesystem::path> examples = host::system::shared_data("examples");
  if (!examples) throw Error("the benchmark runs the examples, which are not installed in share/biota");
  const std::vector<Workload> workloads = host::bench::read_workloads(*examples);
  const Hardware hardware = find_hardware(arguments.backend);
  const double share = arguments.seconds / static_cast<double>(workloads.size() * hardware.contestants.size());

  OrderedJson rows = OrderedJson::array();
  bool is_sound = !hardware.has_fault;
  for (const Workload& workload : workloads) {
    if (interrupt_requested()) break;
    report(fmt::format("biota: timing {}\n", workload.file.filename().string()));
    for (const Measurement& each :
         measure(workload, hardware.contestants, share, [] { return !interrupt_requested(); })) {
      rows.push_back(row_of(workload, each));
      is_sound = is_sound && each.agrees && each.error.empty();
    }
  }
  const OrderedJson result{
      {"version", BIOTA_VERSION}, {"hardware", hardware.findings}, {"results", rows}, {"ok", is_sound}};
  print(arguments.json ? result.dump(-1, ' ', false, OrderedJson::error_handler_t::replace) + '\n'
                       : markdown_of(result));
  if (!is_sound) report("biota: error: a back end failed, or gave other results. `biota doctor --verify` says more\n");
  return interrupt_requested() ? interrupted : is_sound ? success : failure;
}

}  // namespace biota::cli
