// The fuzzers' starting points, and whatever they have found.
#include "tests/fuzz/targets.hpp"
#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

TEST(FuzzInputs, AreReadOrRefusedWithAMessage) {
  const ScratchFolder scratch;
  int count = 0;
  for (const fs::path& folder : files_in(source_folder / "tests/fuzz/inputs")) {
    for (const fs::path& file : files_in(folder)) {
      EXPECT_NO_THROW(try_input(folder.filename(), read_file(file))) << file;
      ++count;
    }
  }
  EXPECT_GT(count, 10);
}

}  // namespace
}  // namespace biota::tests
