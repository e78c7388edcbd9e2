// Tests that run many runs, beside copies of the examples.
#pragma once

#include <csignal>
#include <thread>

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

  /// Starts a command that writes out.csv, and kills it once its journal has grown by that many bytes. Then it does the
  /// same with an interrupt.
  static void kill_and_interrupt(const std::string& command, std::uintmax_t bytes) {
    const std::vector<std::string_view> arguments = split(command, ' ');
    for (const int signal : {SIGKILL, SIGINT}) {
      const auto size = [] { return fs::exists("out.csv.journal") ? fs::file_size("out.csv.journal") : 0; };
      const std::uintmax_t before = size();
      host::system::Process process(build_folder / "biota", {arguments.begin(), arguments.end()});
      for (int waits = 0; size() < before + bytes && waits < 30'000; ++waits)
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
      process.signal(signal);
      ASSERT_EQ(process.finish().status, signal == SIGKILL ? -SIGKILL : 130);
      // As a kill in the middle of a write leaves it.
      write_file("out.csv.journal", read_file("out.csv.journal") + std::string("\x90\0\0\0\0\0\0\0torn", 12));
    }
  }

  /// The step, the hash and the statistics of a run on its own, as a row ends.
  static std::string single(const std::string& words) {
    const std::string hash = summary("run " + words + " --stats one.csv --every 1000000", "/hash");
    std::string row = lines_of(read_file("one.csv")).back();
    return row.insert(row.find(',') + 1, hash.substr(1, 16) + ',');
  }
};

}  // namespace biota::tests
