// How a measure makes one number of the values of all the cells.
#pragma once

namespace biota::dsl::cell {

/// A count is a sum of ones. `min` and `max` give NaN if any value is NaN, and take -0 to be less than 0.
enum class Reducer { sum, mean, min, max };

}  // namespace biota::dsl::cell
