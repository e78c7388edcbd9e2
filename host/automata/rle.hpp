// The run-length format of the Life community.
#pragma once

#include "host/automata/engine.hpp"

namespace biota::host::automata {

/// Writes the first field, top row first. Its values must be from 0 to 255.
void write_rle(Engine& engine, u64 generation, io::OutputFile& file);

}  // namespace biota::host::automata
