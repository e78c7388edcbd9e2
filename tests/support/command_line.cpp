#include "tests/support/command_line.hpp"

#include <nlohmann/json.hpp>

#include "base/text.hpp"

namespace biota::tests {

Finished CommandTest::biota(std::string_view words) {
  const std::vector<std::string_view> parts = split(words, ' ');
  return run_biota({parts.begin(), parts.end()});
}

::testing::AssertionResult CommandTest::succeeds(std::string_view words) { return fails(words, 0, ""); }

::testing::AssertionResult CommandTest::fails(std::string_view words, int status, std::string_view message) {
  const Finished finished = biota(words);
  if (finished.status == status) return contains(finished.output, message);
  return ::testing::AssertionFailure() << "exit status " << finished.status << " after:\n" << finished.output;
}

std::string CommandTest::summary(std::string_view words, const std::string& pointer) {
  const Finished finished = biota(std::string(words) + " --json");
  if (finished.status != 0) throw Error("{}", finished.output);
  const auto object = nlohmann::json::parse(split(trim(finished.output), '\n').back());
  return object.at(nlohmann::json::json_pointer(pointer)).dump();
}

std::string CommandTest::pixels_of(const std::string& file) {
  return run_program("ffmpeg", {"-loglevel", "error", "-i", "file:" + file, "-fps_mode", "passthrough", "-f",
                                "rawvideo", "-pix_fmt", "rgb24", "-"})
      .output;
}

std::string CommandTest::size_of(const std::string& file) {
  return std::string(
      trim(run_program("ffprobe", {"-v", "error", "-count_frames", "-show_entries",
                                   "stream=width,height,nb_read_frames", "-of", "csv=p=0", "file:" + file})
               .output));
}

}  // namespace biota::tests
