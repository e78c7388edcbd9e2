// Hipster as a Language of the engine.
#pragma once

#include "host/model/language.hpp"

namespace biota::host::automata {

const model::Language& hipster_language();

}  // namespace biota::host::automata
