// The limits of a Hipster program. docs/hipster.md lists them for users.
#pragma once

#include "kernels/platform.hpp"

namespace biota::dsl::hipster::limits {

constexpr u64 source_bytes = u64{8} << 20;
/// Operators applied one to the result of another, as in a long sum.
constexpr int expression_height = 1000;
/// Statements and operators inside one another, followed through calls.
constexpr int evaluation_depth = 2000;
/// The size of a routine once calls and `iterate` are written out.
constexpr i64 expanded_size = 1'000'000;
constexpr int fields = 256;
constexpr int measures = 256;
constexpr int neighbours = 4096;
constexpr i32 reach = 1024;
/// Operations to work out the weights of all kernels, which is about half a minute.
constexpr i64 work_on_kernels = 1'000'000'000;
constexpr i64 axis_size = 2'000'000'000;

}  // namespace biota::dsl::hipster::limits
