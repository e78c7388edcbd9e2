// The Life community's patterns and rules as a language of the engine.
#pragma once

#include "host/model/language.hpp"

namespace biota::host::patterns {

const model::Language& pattern_language();

}  // namespace biota::host::patterns
