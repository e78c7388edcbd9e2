// Browsing an evolution's recent generations, step by step.
#pragma once

#include "host/model/inspector.hpp"
#include "host/simulanka/evolution.hpp"

namespace biota::host::simulanka {

std::unique_ptr<model::Inspector> make_inspector(Evolution& evolution);

}  // namespace biota::host::simulanka
