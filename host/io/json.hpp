// JSON values as text, for documents that are too large to build in memory and so are written piece by piece.
#pragma once

#include <string>
#include <utility>
#include <vector>

namespace biota::host::io {

std::string json_text(std::string_view text);

/// It reads back exactly. JSON has no infinity or NaN, so those are the strings "inf", "-inf" and "nan".
std::string json_float(double number);

/// An object of names and finished values.
std::string json_object(const std::vector<std::pair<std::string, std::string>>& members);

}  // namespace biota::host::io
