// From a world or critter file, and the user's options, to a world.
#pragma once

#include "host/critters/world.hpp"
#include "host/model/language.hpp"

namespace biota::host::critters {

/// What a random world has unless it is told otherwise.
constexpr f64 usual_rocks = 0.03;
constexpr f64 usual_food = 0.05;
constexpr i64 hexes_per_critter = 20;

/// The default laws, under `--dialect` and `--compatible`.
Laws requested_dialect(const model::Request& request);
/// `--constants`, then `--set`, then `--size`. A file of constants has only a default size, which
/// `keep_size` passes over for a world that has its own.
void apply_requested_constants(const model::Request& request, bool keep_size, Laws& laws);

bool is_critter_file(const Source& source);

/// A critter file populates a random world, and so does a source without a name, with what `--populate` names.
World load_world(const Source& source, const model::Request& request);

}  // namespace biota::host::critters
