// Runs a Hipster initialiser.
#pragma once

#include "base/diagnostics.hpp"
#include "dsl/hipster/emit_initialiser.hpp"
#include "host/automata/grid.hpp"
#include "host/device/kernels.hpp"

namespace biota::host::automata {

struct Initialisation {
  /// The first initialiser, if there is no name.
  std::optional<std::string> name;
  u64 seed = 0;
  /// The passes that all `for` loops together may make. By default 2^28 and 64 for each cell.
  std::optional<u64> loop_budget;
};

/// An initialiser that is ready to run for any seed. The source and the program must outlive it.
class Initialiser {
 public:
  /// It is compiled for `host`, or interpreted if that is null.
  Initialiser(const Source& source, const dsl::hipster::Program& program, const Initialisation& how,
              device::Device* host);

  /// Whether it needs a grid that holds every row.
  bool reads_cells() const { return compiled_.reads; }
  /// The grid holds the defaults.
  void run(Grid& grid, u64 seed, const WarningSink& warn);

 private:
  const Source& source_;
  const dsl::hipster::Program& program_;
  const dsl::hipster::Routine* routine_;
  u64 budget_;
  dsl::hipster::InitialiserSource compiled_;
  std::optional<device::Kernels> kernel_;
};

/// Null if the program has none. Throws an Error that lists the names if `name` is not one.
const dsl::hipster::Routine* find_initialiser(const dsl::hipster::Program& program,
                                              const std::optional<std::string>& name);

}  // namespace biota::host::automata
