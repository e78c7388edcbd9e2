// The files that `biota run` writes.
#pragma once

#include "cli/commands.hpp"
#include "host/run/recorder.hpp"

namespace biota::cli {

/// Throws an Error for an output that cannot be written or would destroy a file, and warns of options that none uses.
void check_outputs(const RunArguments& arguments, const host::model::Language& language, bool is_checkpoint);

/// The names of all the files that are asked for, the language's own too.
std::vector<std::filesystem::path> output_names(const RunArguments& arguments, const host::model::Language& language);

/// For one run of many, with its number in place of each {run} in those names.
RunArguments numbered(RunArguments arguments, const host::model::Language& language, u64 run);
constexpr std::string_view run_mark = "{run}";

/// For a run of `steps`. The checkpoint comes first, so that it is written first.
std::vector<std::unique_ptr<host::run::Recorder>> make_recorders(const RunArguments& arguments,
                                                                 const host::model::Language& language,
                                                                 host::model::Simulation& simulation, u64 steps);

}  // namespace biota::cli
