// The kernels of a critter world. Each runs the function of the same name in kernels/critters.
#pragma once

#include "base/entry_point.hpp"

namespace biota::kernels::critters {
struct Collection;
struct Count;
struct Gathering;
struct HelpedStep;
struct MannaFall;
struct ParallelStep;
struct Picture;
struct TraitCount;
struct World;
}  // namespace biota::kernels::critters

namespace biota::dsl::critter::entry {

BIOTA_ENTRY_POINT(take_turns_in_order, kernels::critters::World);
BIOTA_ENTRY_POINT(take_turns_with_helpers, kernels::critters::HelpedStep);
BIOTA_ENTRY_POINT(try_turns, kernels::critters::ParallelStep);
BIOTA_ENTRY_POINT(queue_turns, kernels::critters::ParallelStep);
BIOTA_ENTRY_POINT(try_queued_turns, kernels::critters::ParallelStep);
BIOTA_ENTRY_POINT(publish_turns, kernels::critters::ParallelStep);
BIOTA_ENTRY_POINT(find_survivors, kernels::critters::ParallelStep);
BIOTA_ENTRY_POINT(commit_turns, kernels::critters::ParallelStep);
BIOTA_ENTRY_POINT(follow_chains, kernels::critters::ParallelStep);

BIOTA_ENTRY_POINT(breed, kernels::critters::World);
BIOTA_ENTRY_POINT(drop_manna, kernels::critters::MannaFall);
BIOTA_ENTRY_POINT(find_live_programs, kernels::critters::Collection);
BIOTA_ENTRY_POINT(move_programs, kernels::critters::Collection);
BIOTA_ENTRY_POINT(move_critters, kernels::critters::Collection);
BIOTA_ENTRY_POINT(list_genomes, kernels::critters::Count);
BIOTA_ENTRY_POINT(sum_quantity, kernels::critters::Count);
BIOTA_ENTRY_POINT(sum_traits, kernels::critters::TraitCount);
BIOTA_ENTRY_POINT(gather_hexes, kernels::critters::Gathering);
BIOTA_ENTRY_POINT(draw_pixel, kernels::critters::Picture);
BIOTA_ENTRY_POINT(draw_dot, kernels::critters::Picture);

}  // namespace biota::dsl::critter::entry
