// A world in the form in which it moves between the host and a device: see kernels/simulanka/transfer.hpp.
#pragma once

#include "dsl/simulanka/layout.hpp"
#include "host/simulanka/world.hpp"
#include "kernels/simulanka/transfer.hpp"

namespace biota::host::simulanka {

/// That its lists take in an arena.
i64 pairs_of(const World& world);

/// `store` gives the shape, and must have room for the world. `packed` starts as zeros.
void pack(const World& world, const Program& program, const dsl::simulanka::Layout& layout, const k::Store& store,
          u8* packed);
World unpack(const u8* packed, const Program& program, const dsl::simulanka::Layout& layout, const k::Store& store);

}  // namespace biota::host::simulanka
