// Lenia's catalogues as a language of the engine. A creature's rule is translated into Hipster.
#pragma once

#include "host/model/language.hpp"

namespace biota::host::lenia {

const model::Language& lenia_language();

}  // namespace biota::host::lenia
