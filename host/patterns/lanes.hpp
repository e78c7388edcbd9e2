// Soups and patterns on small bounded grids, as the runs of a batch.
#pragma once

#include "host/automata/lane_batch.hpp"

namespace biota::host::patterns {

/// For one thread at a time.
automata::LaneDescriber lane_describer(Source source);

}  // namespace biota::host::patterns
