// A critter world in a checkpoint. docs/files.md gives the layout.
#pragma once

#include "host/critters/history.hpp"

namespace biota::host::critters {

/// Version 2 added the founders, the rules that have fired, and the counts of actions and lineages.
constexpr u32 world_format_version = 2;

void write_world(io::CheckpointWriter& checkpoint, const Setting& setting, History& history, TurnEngine& engine);

/// Checks everything that an engine relies on.
std::pair<World, History> read_world(io::CheckpointReader& checkpoint);

/// Calls `put` with the bytes that describe a critter, but for its rules and species. Hashes use them too.
void describe_critter(const Critter& critter, Dialect dialect, const std::function<void(std::string_view)>& put);
void describe_ground(const Map& map, const Ground& ground, const std::function<void(std::string_view)>& put);

}  // namespace biota::host::critters
