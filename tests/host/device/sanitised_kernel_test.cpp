// Only a build with ASan and UBSan has these.
#include "host/device/kernels.hpp"
#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

/// Runs the statement for each index of a buffer of 100 ints.
void run_on_ints(const std::string& statement) {
  constexpr u64 count = 100;
  const std::shared_ptr<host::device::Device> device = cpu_backend(1).open().device;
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

TEST(SanitisedKernel, IsStoppedAtEitherEndOfItsBufferAndAtAnOverflow) {
  run_on_ints("ints[index] = 1");
  EXPECT_DEATH(run_on_ints("ints[index + 1] = 1"), "AddressSanitizer");
  EXPECT_DEATH(run_on_ints("ints[index - 1] = 1"), "AddressSanitizer");
  EXPECT_DEATH(run_on_ints("ints[index] = 0x7FFFFFFF + i32(index)"), "signed integer overflow");
}

}  // namespace
}  // namespace biota::tests
