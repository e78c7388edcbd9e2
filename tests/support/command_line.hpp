// Tests that run the `biota` command, as a user does.
#pragma once

#include "tests/support/testing.hpp"

namespace biota::tests {

/// Each runs in an empty folder.
class CommandTest : public ::testing::Test {
 protected:
  /// `words` are split at spaces.
  static Finished biota(std::string_view words);
  static ::testing::AssertionResult succeeds(std::string_view words);
  static ::testing::AssertionResult fails(std::string_view words, int status, std::string_view message);
  /// A member of the summary that `--json` prints, such as "/stats/alive", as JSON text.
  static std::string summary(std::string_view words, const std::string& pointer);

  /// As ffmpeg decodes them: every frame in turn, three bytes to a pixel.
  static std::string pixels_of(const std::string& file);
  /// "width,height,frames".
  static std::string size_of(const std::string& file);

 private:
  ScratchFolder scratch_;
};

}  // namespace biota::tests
