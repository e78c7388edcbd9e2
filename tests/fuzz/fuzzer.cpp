// libFuzzer's way in. BIOTA_FUZZ_TARGET names the parser.
#include "host/system/process.hpp"
#include "tests/fuzz/targets.hpp"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  static const std::string target = biota::host::system::environment_variable("BIOTA_FUZZ_TARGET").value_or("");
  biota::tests::try_input(target, {data, size});
  return 0;
}
