// Evolu's task files, as the engine sees them.
#pragma once

#include "host/model/language.hpp"

namespace biota::host::evolu {

const model::Language& evolu_language();

}  // namespace biota::host::evolu
