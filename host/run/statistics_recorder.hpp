// The statistics of a run as a CSV file.
#pragma once

#include "host/run/recorder.hpp"

namespace biota::host::run {

/// A row for the first step, each multiple of `period`, and the last. The file is readable while it grows.
/// A run that starts past step 0 keeps the rows of earlier steps, if the file has them under the same heading.
std::unique_ptr<Recorder> statistics_recorder(std::filesystem::path path, u64 period);

}  // namespace biota::host::run
