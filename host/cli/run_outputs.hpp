// The files that `biota run` writes.
#pragma once

#include "host/cli/commands.hpp"
#include "host/languages/languages.hpp"
#include "host/run/recorder.hpp"

namespace biota::host::cli {

/// Throws an Error for an output that cannot be written or would destroy a file, and warns of options that none uses.
void check_outputs(const RunArguments& arguments, const languages::ModelFile& file);

/// For a run of `steps`. The checkpoint comes first, so that it is written first.
std::vector<std::unique_ptr<run::Recorder>> make_recorders(const RunArguments& arguments,
                                                           const model::Language& language,
                                                           model::Simulation& simulation, u64 steps);

}  // namespace biota::host::cli
