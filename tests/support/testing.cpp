#include "tests/support/testing.hpp"

#include "host/device/processor.hpp"

namespace biota::tests {

::testing::AssertionResult contains(std::string_view text, std::string_view part) {
  if (text.find(part) != std::string_view::npos)
    return ::testing::AssertionSuccess() << "\"" << part << "\" is in:\n" << text;
  return ::testing::AssertionFailure() << "\"" << part << "\" is not in:\n" << text.substr(0, 4000);
}

std::string error_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "no error";
}

std::vector<int> each_vector_width() {
  std::vector<int> widths;
  for (int bits = 128; bits <= host::device::native_vector_bits(); bits *= 2) widths.push_back(bits);
  return widths;
}

std::vector<BackendCase> each_compiled_variant(bool builds_cubins) {
  std::vector<BackendCase> cases;
  for (const int bits : each_vector_width()) {
    for (const int threads : {1, 2, 5}) cases.push_back(cpu_backend(threads, bits));
  }
  if (BIOTA_HAS_CUDA != 0) {
    for (const char* order : {"random", "forward", "reverse"}) cases.push_back(simulated_backend(order, builds_cubins));
  }
  if (has_real_gpu()) cases.push_back(each_backend().back());
  return cases;
}

std::vector<BackendCase> each_kernel_variant() {
  std::vector<BackendCase> cases = each_compiled_variant();
  std::erase_if(cases, [](const BackendCase& each) {
    return each.options.cpu.threads == 1 || each.options.cpu.threads == 5 || each.thread_order == "forward" ||
           each.thread_order == "reverse";
  });
  return cases;
}

void expect_agreement(const std::function<std::unique_ptr<host::model::Simulation>(const BackendCase&)>& start,
                      const std::vector<u64>& runs, const std::vector<BackendCase>& variants) {
  const auto history = [&](const BackendCase& backend) {
    const std::unique_ptr<host::model::Simulation> simulation = start(backend);
    std::string lines = fingerprint(*simulation);
    for (const u64 steps : runs) {
      simulation->advance(steps);
      lines += '\n' + fingerprint(*simulation);
    }
    return std::pair(lines, simulation->description());
  };
  const std::string expected = history(reference_backend()).first;
  for (const BackendCase& backend : variants) {
    const auto [actual, description] = history(backend);
    ASSERT_EQ(actual, expected) << "on " << backend << ", " << description;
  }
}

double number_named(const std::vector<host::model::Statistic>& list, const std::string& name) {
  for (const host::model::Statistic& statistic : list) {
    if (statistic.name == name) return std::stod(statistic.text());
  }
  throw Error("no {}", name);
}

u32 random_program_count(u32 usual) {
  const std::optional<std::string> asked = host::system::environment_variable("BIOTA_RANDOM_PROGRAMS");
  return asked ? std::stoul(*asked) : usual;
}

std::string stem_name(const ::testing::TestParamInfo<fs::path>& info) { return info.param.stem(); }

}  // namespace biota::tests

int main(int argc, char** argv) {
  // The tests keep their kernels out of the user's cache, and take no settings from the user's environment.
  setenv("XDG_CACHE_HOME", (biota::tests::build_folder / "test-cache").c_str(), 1);
  unsetenv("BIOTA_CUDA_DRIVER");
  ::testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}
