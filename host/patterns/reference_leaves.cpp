#include "host/patterns/reference_leaves.hpp"

#include "dsl/rules/interpreter.hpp"

namespace biota::host::patterns {

void interpret_leaves(std::span<const dsl::rules::Rule> phases, sparse::SquareFormat format,
                      const kernels::LeafParams& params) {
  const int side = format.side();
  const int across = 2 * side;
  std::vector<int> cells;
  for (int i = 0; i < across * across; ++i)
    cells.push_back(
        format.get(params.quarters[i / across / side * 2 + i % across / side], i % side, i / across % side));
  for (int generation = 1; generation <= params.generations; ++generation) {
    const std::vector<int> old = cells;
    const dsl::rules::Rule& rule = phases[(params.phase + generation - 1) % phases.size()];
    for (int y = generation; y < across - generation; ++y) {
      for (int i = y * across + generation; i < (y + 1) * across - generation; ++i)
        cells[i] = next_state(rule, [&](dsl::cell::Offset at) { return old[i + at.y * across + at.x]; });
    }
  }
  std::fill_n(params.result, format.words(), 0);
  for (int i = 0; i < side * side; ++i)
    format.fill(params.result, i % side, i % side + 1, i / side,
                static_cast<u8>(cells[(i / side + side / 2) * across + i % side + side / 2]));
}

}  // namespace biota::host::patterns
