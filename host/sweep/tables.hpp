// A sweep's results as files. docs/sweeps.md gives their columns.
#pragma once

#include "host/sweep/journal.hpp"
#include "host/sweep/spread.hpp"
#include "host/sweep/sweep.hpp"

namespace biota::host::sweep {

/// What results can have after `step` and `hash`, in the order in which they are met.
std::vector<std::string> statistic_names(const Journal& journal);

/// By setting and then statistic, over the runs that did not fail.
std::vector<std::vector<Spread>> spreads_of(const Sweep& sweep, const Journal& journal,
                                            const std::vector<std::string>& names);

// Each writes the runs that the journal has.
void write_runs(const Sweep& sweep, const Journal& journal, io::OutputFile& file);
void write_series(const Sweep& sweep, const Journal& journal, io::OutputFile& file);
void write_summary(const Sweep& sweep, const Journal& journal, io::OutputFile& file);
/// As SVG.
void write_plot(const Sweep& sweep, const Journal& journal, io::OutputFile& file);

}  // namespace biota::host::sweep
