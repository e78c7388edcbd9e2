// The kernels of a Simulanka program. Each runs the function of the same name in kernels/simulanka.
#pragma once

#include "base/entry_point.hpp"
#include "kernels/simulanka/transfer.hpp"

namespace biota::dsl::simulanka::entry {

using Kernel = EntryPoint<kernels::simulanka::Params>;

BIOTA_ENTRY_POINT(found, kernels::simulanka::Params);
BIOTA_ENTRY_POINT(breed, kernels::simulanka::Params);
BIOTA_ENTRY_POINT(rank, kernels::simulanka::Params);
BIOTA_ENTRY_POINT(clear_each, kernels::simulanka::Params);
BIOTA_ENTRY_POINT(enter_each, kernels::simulanka::Params);
BIOTA_ENTRY_POINT(settle_each, kernels::simulanka::Params);

BIOTA_ENTRY_POINT(pack_worlds, kernels::simulanka::Transfer);
BIOTA_ENTRY_POINT(unpack_worlds, kernels::simulanka::Transfer);
BIOTA_ENTRY_POINT(gather_output, kernels::simulanka::OutputGathering);

/// The two kernels that can run a block. A program has one of them.
struct Phase {
  Kernel by_world;
  Kernel by_individual;
};

inline constexpr Phase mutate{{"mutate", found.params}, {"mutate_each", found.params}};
inline constexpr Phase step{{"step", found.params}, {"step_each", found.params}};
inline constexpr Phase score{{"score", found.params}, {"score_each", found.params}};

}  // namespace biota::dsl::simulanka::entry
