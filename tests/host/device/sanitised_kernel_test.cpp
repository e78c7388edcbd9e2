// Only a build with a sanitiser has these.
#include "host/device/kernels.hpp"
#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

/// Runs the statement for each index of a buffer of 100 ints.
void run_on_ints(const std::string& statement) {
  constexpr u64 count = 100;
  const std::shared_ptr<host::device::Device> device = cpu_backend(2).open().device;
  const EntryPoint<i32*> entry{"run", "Ints"};
  host::device::Kernels kernels(*device,
                                fmt::format(R"(#include "kernels/platform.hpp"
    namespace biota {{ using Ints = i32*; BIOTA_INLINE void body(i32* ints, i64 index) {{ {}; }}
    {} }})",
                                            statement, entry.definition(64, "body")),
                                64);
  const host::device::Buffer ints = device->allocate(sizeof(i32) * count);
  kernels.launch(entry, {count, 1}, ints.as<i32>());
}

#if BIOTA_HAS_TSAN
TEST(SanitisedKernel, IsStoppedAtARace) {
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  run_on_ints("ints[index] = 1");
  EXPECT_DEATH(run_on_ints("ints[0] = i32(index)"), "ThreadSanitizer: data race");
}

std::vector<fs::path> example_files() {
  std::vector<fs::path> files;
  for (const fs::directory_entry& folder : fs::directory_iterator(source_folder / "examples")) {
    for (const char* extension : {".hip", ".rle", ".world", ".sim", ".toml"}) {
      if (folder.is_directory()) std::ranges::copy(files_in(folder, extension), std::back_inserter(files));
    }
  }
  return files;
}

class SanitisedKernelsOfExample : public ::testing::TestWithParam<fs::path> {};
INSTANTIATE_TEST_SUITE_P(File, SanitisedKernelsOfExample, ::testing::ValuesIn(example_files()));

TEST_P(SanitisedKernelsOfExample, GiveThreeThreadsTheResultOfOneWithoutARace) {
  const auto result_with = [&](int threads) {
    const auto simulation = setting_up_on_device(cpu_backend(threads)).run(GetParam(), {});
    simulation->advance(2);
    return fingerprint(*simulation);
  };
  EXPECT_EQ(result_with(3), result_with(1));
}
#else
TEST(SanitisedKernel, IsStoppedAtEitherEndOfItsBufferAndAtAnOverflow) {
  run_on_ints("ints[index] = 1");
  EXPECT_DEATH(run_on_ints("ints[index + 1] = 1"), "AddressSanitizer");
  EXPECT_DEATH(run_on_ints("ints[index - 1] = 1"), "AddressSanitizer");
  EXPECT_DEATH(run_on_ints("ints[index] = 0x7FFFFFFF + i32(index)"), "signed integer overflow");
}
#endif

}  // namespace
}  // namespace biota::tests
