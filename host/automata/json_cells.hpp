// Reads the JSON that `--dump` writes of an automaton.
#pragma once

#include "host/automata/cell_file.hpp"

namespace biota::host::automata {

/// An object that has "fields", or a bare list of rows.
bool looks_like_json_cells(const Source& source);

void read_json_cells(const Source& source, const WarningSink& warn, CellFile& file);

/// Takes "left", "top" and "rule" from the comment of a .npz. Any other comment is someone else's, and is passed over.
void read_json_setting(const std::string& comment, CellFile& file);

}  // namespace biota::host::automata
