// Whether a launcher such as mpirun or srun has started this process as one of several.
#pragma once

#include <optional>
#include <string>

namespace biota::host::system {

struct Launch {
  /// The variable of the environment that shows it, and the number of processes that it gives.
  std::string variable;
  int size = 0;
  /// Whether Open MPI can find the others.
  bool can_be_joined = false;

  /// Throws an Error that gives the cause, the way to share the work, and the way to run alone.
  [[noreturn]] void refuse(std::string_view cause, std::string_view remedy) const;
};

/// Nothing if the process is alone, or if BIOTA_INDEPENDENT says that it is to work as if it were.
std::optional<Launch> find_launch();

}  // namespace biota::host::system
