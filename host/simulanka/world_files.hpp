// A world as bytes, for hashes and checkpoints, and as JSON. docs/files.md gives both forms.
#pragma once

#include <functional>

#include "host/io/checkpoint.hpp"
#include "host/simulanka/world.hpp"

namespace biota::host::simulanka {

/// The world's lists must have been gathered.
std::string world_bytes(const World& world);
/// Checks every value, as kernels trust them.
World read_world(const Program& program, io::CheckpointReader& checkpoint);

void write_origin(const Origin& origin, io::CheckpointWriter& checkpoint);
Origin read_origin(const Program& program, io::CheckpointReader& checkpoint);

/// The properties that JSON shows of an individual, in order.
std::vector<int> shown_properties(const Program& program, const World& world, i32 slot);

using TextSink = std::function<void(std::string_view)>;
void write_value_json(const Program& program, const World& world, Value value, const TextSink& write);
void write_world_json(const Program& program, const World& world, io::OutputFile& file);

}  // namespace biota::host::simulanka
