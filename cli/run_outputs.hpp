// The files that `biota run` writes.
#pragma once

#include "cli/commands.hpp"
#include "host/languages/languages.hpp"
#include "host/run/recorder.hpp"

namespace biota::cli {

/// Throws an Error for an output that cannot be written or would destroy a file, and warns of options that none uses.
void check_outputs(const RunArguments& arguments, const host::languages::ModelFile& file);

/// For a run of `steps`. The checkpoint comes first, so that it is written first.
std::vector<std::unique_ptr<host::run::Recorder>> make_recorders(const RunArguments& arguments,
                                                                 const host::model::Language& language,
                                                                 host::model::Simulation& simulation, u64 steps);

}  // namespace biota::cli
