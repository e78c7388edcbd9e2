// Errors and warnings for programs to read.
#pragma once

#include "host/model/arguments.hpp"

namespace biota::host::model {

/// A list of {file, line, column, end_column, severity, message, help}, from the text of an Error or a warning.
/// Text that names no place is one message about `file`, with null for its line and columns.
Json report_to_json(std::string_view report, const std::string& file, std::string_view severity = "error");

}  // namespace biota::host::model
