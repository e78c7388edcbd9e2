#include "host/patterns/soup.hpp"

#include "base/error.hpp"
#include "base/text.hpp"

namespace biota::host::patterns {
namespace {

constexpr int cells_at_once = 64;

/// 32 random bits for each of the cells from x, which is even. A draw serves two cells.
#if defined(__x86_64__) && !defined(__SANITIZE_THREAD__)  // The choice among clones is made before TSan can run.
__attribute__((target_clones("avx512f", "avx2", "default")))
#endif
void draw_cells(kernels::RandomKey key, u32 x, u32 y, u32* bits) {
  for (u32 pair = 0; pair < cells_at_once / 2; ++pair) {
    const kernels::RandomBits drawn = draw_bits(key, x / 2 + pair, y);
    bits[2 * pair] = drawn.first;
    bits[2 * pair + 1] = drawn.second;
  }
}

}  // namespace

void Soup::fill_row(i64 y, std::span<u8> row) const {
  const kernels::RandomKey key = stream_key(seed, kernels::Stream::soup);
  const auto limit = static_cast<u64>(density * 0x1p32);
  std::array<u32, cells_at_once> bits{};
  for (i64 x = 0; x < box.width(); x += cells_at_once) {
    draw_cells(key, x, y - box.y0, bits.data());
    const int count = static_cast<int>(std::min<i64>(cells_at_once, box.width() - x));
    if (has_two_states) {
      u64 word = 0;
      for (int i = 0; i < count; ++i) word |= static_cast<u64>(bits[i] < limit) << i;
      automata::as_values<u64>(row)[x / cells_at_once] = word;
    } else {
      for (int i = 0; i < count; ++i)
        automata::as_values<u32>(row)[x + i] = bits[i] < limit ? 1 + bits[i] % highest_state : 0;
    }
  }
}

std::optional<Soup> requested_soup(const model::Request& request, const Universe& universe) {
  constexpr i64 usual_side = 256;
  const std::optional<std::string> text = request.option("soup");
  const auto size = request.size_option("soup-size");
  if (!text && size) throw UsageError("--soup-size needs --soup");
  if (!text) return std::nullopt;
  const std::optional<f64> density = parse_number<f64>(*text);
  if (!density || !(*density >= 0 && *density <= 1))
    throw UsageError("--soup: '{}' is not a number from 0 to 1", *text);

  const auto side = [&](const dsl::rules::Extent& extent) { return extent.size > 0 ? extent.size : usual_side; };
  const i64 width = size ? size->first : side(universe.written.x);
  const i64 height = size ? size->second : side(universe.written.y);
  const Box box{-(width / 2), height / 2 - height, width - width / 2, height / 2};
  if (box.is_empty() || !universe.limits().holds(box))
    throw UsageError("a soup of {} x {} does not fit in {}", width, height, universe.written.text());
  const int states = universe.rule->states;
  // LifeHistory is also a rule file, and its soup must be the same whether or not that is installed.
  const bool takes_all =
      !universe.rule_file.empty() || std::holds_alternative<dsl::rules::MarkedRule>(universe.rule->transition);
  return Soup{box, *density, request.seed.value_or(model::Request::default_seed), takes_all ? states - 1 : 1,
              states == 2};
}

}  // namespace biota::host::patterns
