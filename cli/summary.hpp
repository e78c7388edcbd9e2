// What a command prints of a run when it ends.
#pragma once

#include "host/model/simulation.hpp"

namespace biota::cli {

/// `seconds` are of stepping alone. Both end with a newline.
std::string json_summary(host::model::Simulation& simulation, double seconds, double setup_seconds);
std::string plain_summary(host::model::Simulation& simulation, double seconds, double setup_seconds);

}  // namespace biota::cli
