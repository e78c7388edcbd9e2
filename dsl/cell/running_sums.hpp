// Running sums, whose cost goes by a neighbourhood's runs and not by its area. The method is in
// kernels/automata/running_sums.hpp.
#pragma once

#include "dsl/cell/range.hpp"
#include "dsl/cell/strategy.hpp"

namespace biota::dsl::cell {

/// Running sums are kept modulo 2^16, so the sum over one run may be no more than this.
constexpr i64 largest_run_sum = 0xFFFF;

/// As Plan::cost, or nothing if they cannot hold such summands.
std::optional<double> cost_of_running_sums(const Weights& weights, const Range& summand);

/// The runs that make a total from that of the cell below.
Weights change_from_below(const Weights& whole);

Offset reach_of_running_sums(const Weights& weights);

/// For the struct `sum`.
std::vector<Stage> running_sum_stages(const Weights& weights, const std::string& sum);
/// Writes the tables that go before that struct, and gives the members that it needs.
std::vector<std::string> emit_runs(CodeWriter& out, const Weights& weights, const std::string& sum);

}  // namespace biota::dsl::cell
