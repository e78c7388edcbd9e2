// An initialiser as compiled code: serial on the host, with its nests in parallel on the CPU or a GPU.
#pragma once

#include "dsl/hipster/emit_initialiser.hpp"
#include "host/automata/first_cells.hpp"
#include "host/device/kernels.hpp"

namespace biota::host::automata {

class CompiledInitialiser {
 public:
  /// The source must outlive it. The back end has a host.
  CompiledInitialiser(const dsl::hipster::InitialiserSource& source, device::Backend backend);

  /// The cells hold the defaults. No field has overflowed in the report that it gives.
  kernels::InitialiserReport run(FirstCells& cells, kernels::RandomKey key, u64 loop_budget);

  /// How many passes have run in parallel.
  u64 parallel_passes() const { return parallel_passes_; }

 private:
  /// One attempt at the whole initialiser.
  struct Attempt;

  bool run_nest(Attempt& attempt, const kernels::NestCall& call, kernels::InitialiserProgress& progress);
  /// Gives a narrow field that has overflowed, or `none`.
  i32 launch_nest(FirstCells& cells, int nest, kernels::NestParams params, i64 rows);

  const dsl::hipster::InitialiserSource& source_;
  device::Backend backend_;
  device::Kernels on_host_;
  /// They are compiled when a nest is first large enough.
  std::optional<device::Kernels> on_gpu_;
  u64 parallel_passes_ = 0;
};

}  // namespace biota::host::automata
