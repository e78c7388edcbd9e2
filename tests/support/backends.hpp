// Every back end that this machine can run, for tests that are written once and run on all.
#pragma once

#include <ostream>

#include "host/languages/languages.hpp"
#include "tests/cuda_sim/control.hpp"
#include "tests/support/environment.hpp"

namespace biota::tests {

inline const fs::path simulated_driver = build_folder / "libcuda_sim.so";

struct BackendCase {
  std::string name;
  host::device::BackendOptions options;
  /// Not empty for the simulated device.
  std::string thread_order;
  /// Options of a language that change how it runs but not the result.
  std::multimap<std::string, std::string, std::less<>> model_options;
  /// The simulated device runs only PTX, and a cubin takes half as long again to compile. Unless this asks for one,
  /// the device claims an architecture for which none can be made.
  bool builds_cubins = false;
  /// The simulated device's clock is so slow that a thread reaches its deadline every few hundred instructions.
  bool has_short_deadlines = false;

  /// The thread order stays set in the environment until the next is opened.
  host::device::Backend open() const;
  /// Starts a program or resumes a checkpoint here.
  std::unique_ptr<host::model::Simulation> run(const fs::path& file, host::model::Request request = {}) const;

  friend std::ostream& operator<<(std::ostream& out, const BackendCase& backend) { return out << backend.name; }
};

BackendCase reference_backend();
BackendCase cpu_backend(int threads = 2, int vector_bits = 0);
BackendCase simulated_backend(const std::string& thread_order = "forward", bool builds_cubins = false);
/// It sets up even the smallest grid with kernels.
BackendCase setting_up_on_device(BackendCase backend);
bool has_real_gpu();

/// The reference, the CPU, the simulated device if it was built, and a GPU if there is one.
std::vector<BackendCase> each_backend();

cuda_sim::Counters simulator_counters();
std::string simulator_fault();

/// What an output option would write to a file of that name.
std::string exported(host::model::Simulation& simulation, std::string_view option, const std::string& file_name);

/// The hash, the statistics and a digest of a picture: all that two back ends must agree on.
std::string fingerprint(host::model::Simulation& simulation);

}  // namespace biota::tests
