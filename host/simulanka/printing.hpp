// The text of `print`.
#pragma once

#include <span>

#include "host/simulanka/world.hpp"

namespace biota::host::simulanka {

/// For a value that is not a list.
std::string text_of(const Program& program, Value value);

/// `records` are lines in the form that `World::print` of kernels/simulanka/world.hpp gives.
std::string printed_text(const Program& program, std::span<const Value> records);

}  // namespace biota::host::simulanka
