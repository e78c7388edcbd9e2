#include "tests/support/environment.hpp"

#include <algorithm>
#include <fstream>
#include <regex>
#include <sstream>
#include <thread>

#include "base/error.hpp"
#include "base/text.hpp"

namespace biota::tests {
namespace {

void assign(const std::string& name, const std::string& value) {
  if (value.empty()) {
    unsetenv(name.c_str());
  } else {
    setenv(name.c_str(), value.c_str(), 1);
  }
}

}  // namespace

std::string read_file(const fs::path& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) throw Error("cannot read {}", path.string());
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return bytes.str();
}

void write_file(const fs::path& path, std::string_view bytes) { std::ofstream(path, std::ios::binary) << bytes; }

std::vector<fs::path> files_in(const fs::path& folder, std::string_view extension) {
  std::vector<fs::path> files;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    if (extension.empty() || entry.path().extension() == extension) files.push_back(entry.path());
  }
  std::sort(files.begin(), files.end());
  return files;
}

ScopedVariable::ScopedVariable(std::string name, const std::string& value)
    : name_(std::move(name)), old_(host::system::environment_variable(name_.c_str())) {
  assign(name_, value);
}

ScopedVariable::~ScopedVariable() { assign(name_, old_.value_or("")); }

std::string await_line(const host::system::Process& process, const std::string& pattern) {
  const std::regex wanted(pattern);
  for (int tries = 0; tries < 6000; ++tries, std::this_thread::sleep_for(std::chrono::milliseconds(10))) {
    const std::string output = process.output();
    for (const std::string_view line : split(std::string_view(output).substr(0, output.rfind('\n') + 1), '\n')) {
      if (std::regex_match(line.begin(), line.end(), wanted)) return std::string(line);
    }
  }
  throw Error("no line like '{}' in:\n{}", pattern, process.output());
}

Finished run_program(const std::string& name, const std::vector<std::string>& arguments) {
  const std::optional<fs::path> path = host::system::find_program(name);
  if (!path) throw Error("{} is not installed; ./dev test installs what the tests need", name);
  return host::system::Process(*path, arguments).finish();
}

Finished run_biota(const std::vector<std::string>& arguments) { return run_program(build_folder / "biota", arguments); }

}  // namespace biota::tests
