#include "tests/support/golly.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"

namespace biota::tests {

std::string run_bgolly(const fs::path& file, const std::string& algorithm, u64 generation, const fs::path& output,
                       const fs::path& rules, u64 step) {
  std::vector<std::string> arguments{
      "-a", algorithm, "-s", rules.string() + "/", "-m", std::to_string(generation), "-i", std::to_string(step), "-q"};
  if (!output.empty()) arguments.insert(arguments.end(), {"-o", output});
  arguments.push_back(file);
  const Finished finished = run_program("bgolly", arguments);
  if (finished.status != 0) throw Error("bgolly failed: {}", finished.output);
  return finished.output;
}

std::string runs_in(const std::string& rle) {
  std::string runs;
  for (const std::string_view line : split(rle, '\n')) {
    if (!line.starts_with('#') && !line.starts_with("x ")) runs += line;
  }
  std::replace(runs.begin(), runs.end(), 'b', '.');
  std::replace(runs.begin(), runs.end(), 'o', 'A');
  return runs;
}

}  // namespace biota::tests
