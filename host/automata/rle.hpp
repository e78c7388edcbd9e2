// The run-length format of the Life community.
#pragma once

#include "host/automata/rows.hpp"
#include "host/io/output_file.hpp"

namespace biota::host::automata {

/// Writes the first field, top row first. Its values must be from 0 to 255.
void write_rle(Rows& engine, u64 generation, io::OutputFile& file, Corner top_left = {}, std::string_view rule = "");

}  // namespace biota::host::automata
