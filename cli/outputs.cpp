#include "cli/outputs.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "host/io/output_file.hpp"

namespace biota::cli {

namespace fs = std::filesystem;

fs::path identity_of(const fs::path& path) {
  std::error_code ignored;
  return fs::weakly_canonical(fs::absolute(path), ignored);
}

void check_distinct_outputs(const std::vector<fs::path>& outputs, const std::vector<fs::path>& inputs) {
  std::vector<fs::path> seen;
  for (const fs::path& output : outputs) {
    host::io::OutputFile::check_writable(output);
    const fs::path identity = identity_of(output);
    if (identity.empty() || fs::is_other(identity)) continue;
    if (std::count(seen.begin(), seen.end(), identity) > 0)
      throw UsageError("{} is named for two outputs", output.string());
    for (const fs::path& input : inputs) {
      if (!input.empty() && identity == identity_of(input))
        throw UsageError("{} is the file being run, and writing to it would destroy it", output.string());
    }
    seen.push_back(identity);
  }
}

}  // namespace biota::cli
