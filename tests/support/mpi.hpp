// `biota` under mpirun, on this machine alone.
#pragma once

#include "base/text.hpp"
#include "tests/support/environment.hpp"

namespace biota::tests {

/// `words` are split at spaces. The ranks talk through shared memory.
inline Finished run_on_ranks(int ranks, std::string_view words, std::string_view input = "") {
  // Before version 5, mpirun can be told to listen only on loopback, and must be told that it needs no ssh.
  static const bool is_old = run_program("mpirun", {"--version"}).output.find(") 4.") != std::string::npos;
  std::vector<std::string> arguments;
  const std::string options =
      std::string(is_old ? "--mca oob_tcp_if_include lo --mca plm isolated " : "") +
      "--allow-run-as-root --oversubscribe --bind-to none --host localhost --timeout 200 --mca pml ob1 --mca btl "
      "self,vader --mca btl_vader_single_copy_mechanism none --mca odls_base_sigkill_timeout 0 -n " +
      std::to_string(ranks);
  for (const std::string_view word : split(options, ' ')) arguments.emplace_back(word);
  arguments.push_back(build_folder / "biota");
  for (const std::string_view word : split(words, ' ')) arguments.emplace_back(word);
  // Left to itself, hwloc looks for GPUs on every X display, and dies if another test's closes meanwhile.
  const ScopedVariable no_displays("HWLOC_COMPONENTS", "-gl");
  host::system::Process mpirun(host::system::find_program("mpirun").value_or("mpirun"), arguments);
  mpirun.write(input);
  return mpirun.finish();
}

}  // namespace biota::tests
