// The statistics that `--measure` adds, over all the worlds of a generation.
#pragma once

#include "host/model/measures.hpp"
#include "host/simulanka/engine.hpp"

namespace biota::host::simulanka {

/// Without an engine there is nothing to measure yet, and they are all NaN.
void add_measures(std::vector<model::Statistic>& statistics, const model::Measures& measures, const Program& program,
                  EvolutionEngine* engine);

}  // namespace biota::host::simulanka
