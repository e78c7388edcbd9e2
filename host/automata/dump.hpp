// An automaton's cells as files for other programs.
#pragma once

#include "host/automata/engine.hpp"

namespace biota::host::automata {

/// For a name that ends in .json, .npz or .rle. `step` gives the generation when the file is written.
/// `members` go at the start of a JSON object.
model::Exporter dump_exporter(Rows& engine, const std::filesystem::path& path, std::function<u64()> step,
                              const std::string& members = "");

}  // namespace biota::host::automata
