// Checks measures, and gives a program without any its statistics.
#pragma once

#include "dsl/hipster/check_expression.hpp"

namespace biota::dsl::hipster {

Program::Measure check_measure(Knowledge& known, const syntax::Measure& measure);

/// One for each field, under its name.
std::vector<Program::Measure> sums_of_fields(const cell::Shape& shape);

}  // namespace biota::dsl::hipster
