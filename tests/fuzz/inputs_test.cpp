// The fuzzers' starting points, and whatever they have found.
#include "tests/fuzz/targets.hpp"
#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

class FuzzInputs : public ::testing::TestWithParam<fs::path> {};
INSTANTIATE_TEST_SUITE_P(Of, FuzzInputs, ::testing::ValuesIn(files_in(source_folder / "tests/fuzz/inputs")), stem_name);

TEST_P(FuzzInputs, AreRefusedIfTheirNamesStartWithBadAndOtherwiseRead) {
  const std::vector<fs::path> files = files_in(GetParam());
  EXPECT_FALSE(files.empty());
  for (const fs::path& file : files) {
    const std::optional<std::string> refusal = try_input(GetParam().filename(), read_file(file));
    EXPECT_EQ(refusal.has_value(), file.filename().string().starts_with("bad_")) << file << refusal.value_or("");
  }
}

}  // namespace
}  // namespace biota::tests
