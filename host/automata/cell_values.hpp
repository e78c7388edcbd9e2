// What the numbers of an array, or the pixels of a picture, mean as the values of a field.
#pragma once

#include "host/automata/cell_file.hpp"
#include "host/automata/row_format.hpp"

namespace biota::host::automata {

/// Nothing is rounded or clipped: a value that the field cannot hold is an Error that names `file` and the place.
Value value_at(const io::Array& array, i64 row, i64 column, const dsl::cell::Field& field, const std::string& file);

/// For a boolean, bright is true. For an int it is the level of grey, and for a float that level from 0 to 1.
/// A picture wholly in the colours of `palette` gives their places in it.
io::Array levels_of(const CellFile& file, Type type, const std::vector<u32>& palette, const WarningSink& warn);

/// The file's cells as runs, for one field of states from 0 to 255, with the array's first row at the top.
dsl::rules::Pattern runs_of(CellFile file, const dsl::cell::Field& field, const std::vector<u32>& palette,
                            const WarningSink& warn);

}  // namespace biota::host::automata
