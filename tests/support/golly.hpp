// bgolly, Golly's command line, as an oracle and a yardstick.
#pragma once

#include "tests/support/environment.hpp"

namespace biota::tests {

inline const fs::path golly_folder = "/usr/share/golly";

/// Runs a pattern file to that generation, in steps of `step`, and gives what it printed. Rules are looked for in
/// `rules`.
std::string run_bgolly(const fs::path& file, const std::string& algorithm, u64 generation, const fs::path& output = {},
                       const fs::path& rules = golly_folder / "Rules", u64 step = 1);

/// The runs of an RLE file, which are the same wherever the pattern lies, with one letter for each state.
std::string runs_in(const std::string& rle);

}  // namespace biota::tests
