#include "kernels/automata/cell_random.hpp"
#include "kernels/random_sequence.hpp"
#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

using namespace kernels;

std::pair<u32, u32> words(RandomBits bits) { return {bits.first, bits.second}; }

TEST(Random, ThreefryGivesItsAuthorsKnownAnswers) {
  EXPECT_EQ(words(threefry<20>({0, 0}, 0, 0)), std::pair(0x6b200159U, 0x99ba4efeU));
  EXPECT_EQ(words(threefry<20>({~0U, ~0U}, ~0U, ~0U)), std::pair(0x1cb996fcU, 0xbb002be7U));
  EXPECT_EQ(words(threefry<20>({0x13198a2e, 0x03707344}, 0x243f6a88, 0x85a308d3)), std::pair(0xc4923a9cU, 0x483df7a0U));
  EXPECT_EQ(words(threefry<13>({0, 0}, 0, 0)), std::pair(0x9d1c5ec6U, 0x8bd50731U));
}

TEST(Random, DrawsStayInTheirRangesAtTheExtremes) {
  EXPECT_EQ(unit_float({0, 0}), 0.0);
  EXPECT_LT(unit_float({~0U, ~0U}), 1.0);
  EXPECT_EQ(int_below({~0U, ~0U}, INT32_MAX), INT32_MAX - 1);
  EXPECT_EQ(int_below({~0U, ~0U}, 0), 0);
  EXPECT_EQ(int_below({~0U, ~0U}, -5), 0);
}

TEST(Random, ASequenceIsItsKeysDrawsInOrder) {
  const RandomKey key = stream_key(7, Stream::initialiser);
  RandomSequence sequence(key);
  for (u32 i = 0; i < 1000; ++i) ASSERT_EQ(words(sequence.next()), words(draw_bits(key, i, 0)));
}

TEST(Random, NoiseIsUniformAndUnrelatedAcrossCellsCallsAndGenerations) {
  const RandomKey stream = stream_key(1, Stream::updater);
  const auto quarter = [&](u64 generation, i32 x, i32 y, i32 call) {
    return static_cast<int>(4 * noise(derive_key(stream, generation), x, y, call));
  };
  for (int varied = 0; varied < 4; ++varied) {
    int counts[16] = {};
    for (i32 i = 0; i < 16'000; ++i) {
      const auto step = [&](int which) { return which == varied ? 1 : 0; };
      ++counts[4 * quarter(5, i % 200 * 2, i / 200 * 2, 0) +
               quarter(5 + step(0), i % 200 * 2 + step(1), i / 200 * 2 + step(2), step(3))];
    }
    double chi_squared = 0;
    for (const int count : counts) chi_squared += (count - 1000.0) * (count - 1000.0) / 1000;
    EXPECT_LT(chi_squared, 37.7) << "which 15 degrees of freedom pass once in 1,000";
  }
}

}  // namespace
}  // namespace biota::tests
