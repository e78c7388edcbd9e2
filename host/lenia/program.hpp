// A creature's rule as a Hipster program.
#pragma once

#include "host/lenia/catalogue.hpp"

namespace biota::host::lenia {

/// On a torus, with one field, `a`. Its constants are `width`, `height`, `R`, `T`, `m`, `s` and the peaks `b1`, `b2`...
/// Nothing but numbers comes from the catalogue.
std::string hipster_program(const Rule& rule, i32 width, i32 height);

}  // namespace biota::host::lenia
