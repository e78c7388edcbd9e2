// Runs a Hipster initialiser.
#pragma once

#include "base/diagnostics.hpp"
#include "host/automata/compiled_initialiser.hpp"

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
  /// It is interpreted if the back end has no host.
  Initialiser(const Source& source, const dsl::hipster::Program& program, const Initialisation& how,
              const device::Backend& backend);

  /// Whether it needs a grid that holds every row.
  bool reads_cells() const { return compiled_.reads; }
  /// The cells hold the defaults.
  void run(FirstCells& cells, u64 seed, const WarningSink& warn);
  /// How many passes of its loops have run in parallel.
  u64 parallel_passes() const { return kernels_ ? kernels_->parallel_passes() : 0; }

 private:
  const Source& source_;
  const dsl::hipster::Program& program_;
  const dsl::hipster::Routine* routine_;
  u64 budget_;
  dsl::hipster::InitialiserSource compiled_;
  std::optional<CompiledInitialiser> kernels_;
};

/// Null if the program has none. Throws an Error that lists the names if `name` is not one.
const dsl::hipster::Routine* find_initialiser(const dsl::hipster::Program& program,
                                              const std::optional<std::string>& name);

}  // namespace biota::host::automata
