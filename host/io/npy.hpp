// NumPy's .npy: a magic string, a version, the length of a header, the header as a Python dictionary, and the values.
#pragma once

#include "host/io/array.hpp"

namespace biota::host::io {

bool is_npy(std::string_view bytes);

/// All that comes before the values of a C-ordered array. `type` is NumPy's code, such as "<f8".
std::string npy_header(std::string_view type, i64 rows, i64 columns);

/// An array of booleans, integers or floats, of one dimension, which becomes a row, or of two. Throws an Error that
/// names `file` for any other, and if there are more or fewer bytes than its shape needs.
Array read_npy(const std::string& file, std::string bytes);

}  // namespace biota::host::io
