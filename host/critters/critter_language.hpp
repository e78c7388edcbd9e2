// Critters as a Language of the engine.
#pragma once

#include "host/model/language.hpp"

namespace biota::host::critters {

const model::Language& critter_language();

}  // namespace biota::host::critters
