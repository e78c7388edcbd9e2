// Tests that run many runs, beside copies of the examples.
#pragma once

#include "base/text.hpp"
#include "tests/support/command_line.hpp"

namespace biota::tests {

inline std::vector<std::string> lines_of(const std::string& text) {
  const std::vector<std::string_view> lines = split(trim(text), '\n');
  return {lines.begin(), lines.end()};
}

class Sweep : public CommandTest {
 protected:
  Sweep() {
    for (const char* folder : {"hipster", "critters", "simulanka", "evolu"})
      fs::copy(source_folder / "examples" / folder, ".");
  }

  static std::string table(const std::string& words) {
    EXPECT_TRUE(succeeds("sweep " + words + " --out out.csv"));
    return read_file("out.csv");
  }

  /// As `--backend` takes them. The simulated device needs BIOTA_CUDA_DRIVER.
  static std::vector<std::string> compiled_backends() {
    return BIOTA_HAS_CUDA != 0 ? std::vector<std::string>{"cpu", "cuda"} : std::vector<std::string>{"cpu"};
  }

  /// The step, the hash and the statistics of a run on its own, as a row ends.
  static std::string single(const std::string& words) {
    const std::string hash = summary("run " + words + " --stats one.csv --every 1000000", "/hash");
    std::string row = lines_of(read_file("one.csv")).back();
    return row.insert(row.find(',') + 1, hash.substr(1, 16) + ',');
  }
};

}  // namespace biota::tests
