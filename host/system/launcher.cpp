#include "host/system/launcher.hpp"

#include "base/error.hpp"
#include "base/text.hpp"
#include "host/system/process.hpp"

namespace biota::host::system {
namespace {

bool is_independent() {
  const std::string value = environment_variable("BIOTA_INDEPENDENT").value_or("");
  if (!value.empty() && value != "0" && value != "1")
    throw Error("BIOTA_INDEPENDENT is '{}', and must be 1 or 0", value);
  return value == "1";
}

}  // namespace

void Launch::refuse(std::string_view cause, std::string_view remedy) const {
  throw Error(
      "this is one of {0} processes that were started together ({1}={0}), but {2}, so each would repeat the whole "
      "job. To share the work, {3}. If each process has a job of its own, as in a task farm, set BIOTA_INDEPENDENT=1",
      size, variable, cause, remedy);
}

std::optional<Launch> find_launch() {
  if (is_independent()) return std::nullopt;
  // The innermost launcher decides, and mpirun may itself run inside a step of Slurm's. SLURM_NTASKS is not listed:
  // it is also set for the script of a batch job, which runs once.
  constexpr const char* sizes[] = {
      "OMPI_COMM_WORLD_SIZE",  // Open MPI
      "PMI_SIZE",              // MPICH, Intel MPI, and srun --mpi=pmi2
      "MV2_COMM_WORLD_SIZE",   // MVAPICH
      "SLURM_STEP_NUM_TASKS",  // any srun
  };
  for (const std::string variable : sizes) {
    const std::optional<int> size = parse_number<int>(environment_variable(variable.c_str()).value_or(""));
    if (!size) continue;
    if (*size < 2) return std::nullopt;
    return Launch{variable, *size, variable == sizes[0] || environment_variable("PMIX_RANK").has_value()};
  }
  return std::nullopt;
}

}  // namespace biota::host::system
