// `--measure`: further statistics of a model, in groups that are worked out only on request.
#pragma once

#include <set>

#include "host/model/language.hpp"

namespace biota::host::model {

enum class Measure { species, traits, actions, lineages, activity, entropy, edges, centre, drift };
using Measures = std::set<Measure>;

OptionSpec measure_option();

/// Throws a UsageError for any that is not among those `offered`.
Measures requested_measures(const Request& request, const Measures& offered);

/// Adds to the request the group that gives an automaton a statistic of that name, if there is one.
void request_measure_with(std::string_view statistic, Request& request);

/// As the option takes them.
std::string spelling_of(const Measures& measures);

/// Adds a statistic whose name has a user's text in it. So that `--until` can name it, all but ASCII letters and digits
/// become underscores, and a name that is taken gets a number.
void add_statistic(std::vector<Statistic>& statistics, std::string_view name, std::variant<i64, f64> value);

/// NaN if there are none.
f64 mean_of(i64 sum, i64 count);

}  // namespace biota::host::model
