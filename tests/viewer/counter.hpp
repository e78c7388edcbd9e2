// A small automaton whose every cell can be read off the window.
#pragma once

#include "tests/support/testing.hpp"
#include "tests/support/window_rig.hpp"

namespace biota::tests {

/// Each cell's `n` starts as x + 10y and counts up, and the colour shows it.
constexpr std::string_view counter_program = R"(
int width = 10;
int gain = 1;
dimension(width, 6);
neighbourhood E = [1, 0];
state { int n; }
updater { n = n + gain; }
mapper { return(rgb(n % 256, 40, 255 - n % 256)); }
initialiser ramp { for y = 0 to 5 for x = 0 to width - 1 cell [x, y] n = x + 10 * y; }
initialiser sevens { for y = 0 to 5 for x = 0 to width - 1 cell [x, y] n = 7; }
)";

inline u32 counter_colour(int n) { return n << 16 | 40 << 8 | (255 - n); }

inline host::live::Recipe counter_recipe() {
  write_file("counter.hip", counter_program);
  return {"counter.hip"};
}

inline void expect_ramp(WindowRig& rig, int offset) {
  const host::io::Image window = rig.screenshot();
  for (int y = 0; y < 6; ++y) {
    for (int x = 0; x < 10; ++x)
      ASSERT_EQ(rig.colour_at(window, {x + 0.5, y + 0.5}), counter_colour(x + 10 * y + offset)) << x << ", " << y;
  }
}

}  // namespace biota::tests
