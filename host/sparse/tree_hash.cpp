#include "host/sparse/tree_hash.hpp"

#include <unordered_map>

#include "host/sparse/tree_rows.hpp"
#include "host/system/descriptor.hpp"

namespace biota::host::sparse {
namespace {

/// Hashes a stream of 32-bit words that are 0 unless something is added to them. Places never go backward.
class SparseStream {
 public:
  explicit SparseStream(io::Hasher& hasher) : hasher_(hasher) {}

  /// To two words.
  void add(u64 place, u64 pair) {
    // A shorter gap is quicker to hash than to skip.
    constexpr u64 long_gap = 512;
    if (place > end_ + long_gap || place + 4 > first_ + words_.size()) hash_before(place);
    words_[place - first_] |= static_cast<u32>(pair);
    words_[place - first_ + 1] |= static_cast<u32>(pair >> 32);
    end_ = place + 2;
  }

  void hash_before(u64 place) {
    const u64 held = std::min(place, end_) - first_;
    hasher_.add(system::as_chars(std::span<const u32>(words_).first(held)));
    hasher_.add_zeros(sizeof(u32) * (place - first_ - held));
    const std::array left{words_[held], words_[held + 1]};
    std::fill_n(words_.begin(), end_ - first_, 0);
    std::ranges::copy(left, words_.begin());
    first_ = place;
    end_ = std::max(end_, place);
  }

 private:
  io::Hasher& hasher_;
  /// The words from `first_` to `end_` may have bits.
  std::vector<u32> words_ = std::vector<u32>(1 << 12);
  u64 first_ = 0;
  u64 end_ = 0;
};

using Digest = std::array<u64, 2>;

/// `of_lowest` gives the digest of a square of the lowest level that is looked at.
template <class OfLowest>
Digest square_digest(const Forest& forest, Id id, int height, const OfLowest& of_lowest,
                     std::unordered_map<Id, Digest>& known) {
  if (id == 0) return {};
  if (const auto found = known.find(id); found != known.end()) return found->second;
  if (height == 0) return known[id] = of_lowest(id);
  std::array<Digest, 4> parts{};
  for (int i = 0; i < 4; ++i)
    parts[i] = square_digest(forest, forest.node(id).quarters[i], height - 1, of_lowest, known);
  return known[id] = io::wide_digest(system::as_chars(std::span<const Digest>(parts)));
}

template <class OfLowest>
Digest digest_down_to(int level, const Tree& tree, const OfLowest& of_lowest) {
  const Tree least = tree.trimmed();
  std::unordered_map<Id, Digest> known;
  return square_digest(*least.forest, least.root, least.level - level, of_lowest, known);
}

}  // namespace

void add_rows(const Tree& tree, const Box& box, bool has_two_states, io::Hasher& hasher) {
  const u64 row_words = automata::RowFormat::field_bytes(
                            has_two_states ? automata::Type::boolean : automata::Type::integer, box.width()) /
                        sizeof(u32);
  const SquareFormat format = tree.forest->format();
  SparseStream stream(hasher);
  visit_leaf_rows(tree, box, false, [&](const LeafRow& row) {
    const u64 start = (row.y - box.y0) * row_words;
    visit_words(format, row, box.x0, has_two_states, [&](u64 place, u64 pair) { stream.add(start + place, pair); });
  });
  stream.hash_before(box.height() * row_words);
}

std::array<u64, 2> tree_digest(const Tree& tree) {
  return digest_down_to(kernels::plane_square_level, tree, [&](Id id) {
    constexpr i64 side = kernels::plane_square_side;
    std::array<u8, side * side> states{};
    draw_as_bytes(*tree.forest, id, kernels::plane_square_level, states.data(), side);
    return io::wide_digest(system::as_chars(std::span<const u8>(states)));
  });
}

std::array<u64, 2> quick_digest(const Tree& tree) {
  const SquareFormat& format = tree.forest->format();
  return digest_down_to(format.level, tree, [&](Id leaf) {
    return io::wide_digest(system::as_chars(std::span(tree.forest->cells(leaf), format.words())));
  });
}

}  // namespace biota::host::sparse
