// Simulanka, as the engine sees it.
#pragma once

#include "host/model/language.hpp"

namespace biota::host::simulanka {

const model::Language& simulanka_language();

}  // namespace biota::host::simulanka
