#include "tests/support/evolu.hpp"

namespace biota::tests {

dsl::evolu::Genome random_bytes(std::mt19937& random, std::size_t length) {
  dsl::evolu::Genome genome(length);
  for (u8& byte : genome) byte = static_cast<u8>(random());
  return genome;
}

dsl::evolu::Genome lively_genome(std::mt19937& random, std::size_t length) {
  dsl::evolu::Genome genome;
  while (genome.size() < length) {
    genome.push_back(random() % 8 == 0 ? 0 : static_cast<u8>(random() % 12));
    if (genome.back() % 6 != 0 && random() % 16 != 0) genome.push_back(static_cast<u8>(0x80 + random() % 3));
    if (random() % 32 == 0) genome.insert(genome.end(), random() % 3 * 5, 0x81);
  }
  genome.resize(length);
  return genome;
}

dsl::evolu::Tests random_tests(std::mt19937& random, int tests, int signals_each) {
  dsl::evolu::Tests steps;
  for (int i = 0; i < tests * (signals_each + 1); ++i) {
    dsl::evolu::TestStep& step = steps.emplace_back();
    if (i % (signals_each + 1) != 0) step.input = static_cast<i32>(random() % 2);
    while (random() % 3 == 0) step.expected.push_back(static_cast<u8>(random() % 2));
  }
  return steps;
}

}  // namespace biota::tests
