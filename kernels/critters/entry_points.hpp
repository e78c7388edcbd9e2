// The kernels of a critter world. Genomes are data, so all worlds of one dialect share them.
#pragma once

#include "kernels/critters/breeding.hpp"
#include "kernels/critters/collection.hpp"
#include "kernels/critters/commit.hpp"
#include "kernels/critters/in_order.hpp"
#include "kernels/critters/manna.hpp"
#include "kernels/critters/render.hpp"
#include "kernels/critters/statistics.hpp"

namespace biota::kernels::critters {

constexpr i32 block_threads = 128;

}  // namespace biota::kernels::critters
