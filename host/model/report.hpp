// Errors and warnings for programs to read.
#pragma once

#include "base/report.hpp"
#include "host/model/arguments.hpp"

namespace biota::host::model {

/// A list of {file, line, column, end_column, severity, message, help}.
/// A report that names no place is one message about `file`, with null for its line and columns.
Json report_to_json(const Report& report, const std::string& file, std::string_view severity = "error");

}  // namespace biota::host::model
