// An automaton's cells as files for other programs.
#pragma once

#include "host/automata/rows.hpp"
#include "host/io/output_file.hpp"

namespace biota::host::automata {

/// Throws an Error unless the name ends in .json, .npz, .npy or .rle, and that format can hold the fields.
void check_dump_format(const Shape& shape, const std::filesystem::path& path);

/// Names and JSON values that say more about the cells. They start a .json, and are the comment of a .npz.
using DumpMembers = std::vector<std::pair<std::string, std::string>>;

/// In the format of the extension of `path`, which has been checked.
void write_dump(Rows& rows, const std::filesystem::path& path, u64 step, const DumpMembers& members,
                io::OutputFile& file);

}  // namespace biota::host::automata
