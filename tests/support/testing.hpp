// GoogleTest, and the helpers that most tests want.
#pragma once

#include <gtest/gtest.h>

#include <functional>

#include "base/error.hpp"
#include "tests/support/backends.hpp"

namespace biota::tests {

::testing::AssertionResult contains(std::string_view text, std::string_view part);

/// The message of the Error that `action` throws, or "no error".
std::string error_of(const std::function<void()>& action);

/// A suite that runs once for each back end: see BIOTA_ON_EACH_BACKEND.
class BackendTest : public ::testing::TestWithParam<BackendCase> {};

/// Those that this processor has, in bits.
std::vector<int> each_vector_width();

/// Each back end but the reference: the CPU at each vector width with 1, 2 and 5 threads, and each simulated thread
/// order.
std::vector<BackendCase> each_compiled_variant(bool builds_cubins = false);

/// Of those, one for each that compiles to other kernels.
std::vector<BackendCase> each_kernel_variant();

/// Starts a model on each variant, takes the steps in the given runs, and expects the reference's
/// fingerprint before the first and after each.
void expect_agreement(const std::function<std::unique_ptr<host::model::Simulation>(const BackendCase&)>& start,
                      const std::vector<u64>& runs, const std::vector<BackendCase>& variants = each_compiled_variant());

double number_named(const std::vector<host::model::Statistic>& list, const std::string& name);

/// `usual`, unless BIOTA_RANDOM_PROGRAMS asks for another number.
u32 random_program_count(u32 usual);

/// The file's stem, as a test's name.
std::string stem_name(const ::testing::TestParamInfo<fs::path>& info);

/// How many times `part` occurs.
inline int count_in(std::string_view text, std::string_view part) {
  int count = 0;
  for (std::size_t at = text.find(part); at != std::string_view::npos; at = text.find(part, at + 1)) ++count;
  return count;
}

}  // namespace biota::tests

#define BIOTA_ON_EACH_BACKEND(Suite)                                                       \
  INSTANTIATE_TEST_SUITE_P(On, Suite, ::testing::ValuesIn(::biota::tests::each_backend()), \
                           ::testing::PrintToStringParamName())
