#include "host/sparse/hashlife.hpp"

#include "base/text.hpp"
#include "dsl/rules/quadtree.hpp"
#include "host/sparse/tree_editing.hpp"

namespace biota::host::sparse {
namespace {

/// The 2 x 2 squares from (x, y) of a grid of `side` x `side`.
template <std::size_t side>
Quarters four_from(const std::array<Id, side * side>& grid, std::size_t x, std::size_t y) {
  return {grid[y * side + x], grid[y * side + x + 1], grid[(y + 1) * side + x], grid[(y + 1) * side + x + 1]};
}

/// A leap that takes less may always be doubled.
constexpr double quick_leap_seconds = 0.05;

}  // namespace

HashLife::HashLife(const Tree& tree, LeafRule rule)
    : forest_(*tree.forest), rule_(std::move(rule)), base_level_(forest_.format().level + 1) {
  load(tree);
}

void HashLife::load(const Tree& tree) {
  tree_ = tree;
  longest_exponent_ = std::max(longest_exponent_ - 1, base_level_ - 2);
  seconds_spent_ = 0;
}

Box HashLife::rough_bounds() {
  constexpr i64 far = i64{1} << (Tree::near_level - 1);
  return extent_of(tree_.near_part()).near().value_or(Box{-far, -far, far, far});
}

void HashLife::paint(std::span<const automata::Stroke> strokes) { tree_ = painted(tree_, strokes); }

u64 HashLife::advance(u64 step, u64 most, double seconds) {
  constexpr int longest_in_count = 62;
  const std::optional<int> exponent =
      leap(step % 2 == 1, std::min(static_cast<int>(std::bit_width(most)) - 1, longest_in_count), seconds);
  return exponent ? u64{1} << *exponent : 0;
}

std::optional<int> HashLife::leap(bool is_odd_step, int most_exponent, double seconds) {
  // A longer leap starts at an even step, so that every future but a single generation's starts in the first phase.
  phase_ = rule_.phases == 2 && is_odd_step ? 1 : 0;
  stopwatch_ = {};
  seconds_allowed_ = seconds;
  while (true) {
    exponent_ = phase_ == 1 ? 0 : std::min(longest_exponent_, most_exponent);
    tag_ = 1 + 2 * exponent_ + phase_;
    // The middle of the middle must hold every cell, and the gap from there to the middle's edge all that they reach.
    Tree room = tree_.trimmed().widened().widened();
    while (room.level < exponent_ + 3) room = room.widened();
    if (room.level > dsl::rules::Quadtree::deepest_level)
      throw system::OutOfMemory("the pattern is 2^{} cells across, which is the limit", room.level - 2);

    pinned_.clear();
    if (const Id future = future_of(room.root, room.level); future != unknown) {
      tree_ = Tree{&forest_, future, room.level - 1}.trimmed();
      learn_from_leap();
      return exponent_;
    }
    if (forest_.bytes() > forest_.budget()) make_room();
    if (stopwatch_.seconds() > seconds) break;
  }
  seconds_spent_ += stopwatch_.seconds();
  // The pattern has turned far more costly than it was. A shorter leap has something to show sooner.
  constexpr double slow_leap_seconds = 2;
  if (seconds_spent_ > slow_leap_seconds + 16 * last_leap_seconds_ + total_seconds_ / 2 && exponent_ >= base_level_) {
    longest_exponent_ = exponent_ - 2;
    total_seconds_ += std::exchange(seconds_spent_, 0);
  }
  return std::nullopt;
}

/// An interrupted run loses the leap in hand. So past the quick ones, a leap is doubled only while it is a small part of
/// the run, or while doubling is what makes it fast.
void HashLife::learn_from_leap() {
  constexpr double longest_leap_seconds = 8;
  const double seconds = std::exchange(seconds_spent_, 0) + stopwatch_.seconds();
  total_seconds_ += seconds;
  ++leaps_since_full_;
  collections_in_leap_ = 0;
  if (exponent_ < longest_exponent_) return;
  const bool is_quick = seconds < std::clamp(total_seconds_ / 2, quick_leap_seconds, longest_leap_seconds);
  // The first is taken twice, so that the leaps add up to a power of two.
  if (std::exchange(has_leapt_, true) && (is_quick || seconds < 1.5 * last_leap_seconds_)) ++longest_exponent_;
  last_leap_seconds_ = seconds;
}

/// To collect loses futures that may be wanted again, so the forest grows instead while it is small or fills quickly.
void HashLife::make_room() {
  constexpr u64 few_leaps = 64;
  const bool fills_quickly = std::exchange(leaps_since_full_, 0) < few_leaps;
  if ((forest_.budget() < Forest::small_budget || fills_quickly) && forest_.raise_budget()) return;

  pinned_.push_back(tree_.root);
  const auto collect = [&](bool follows_futures) {
    forest_.collect(pinned_, follows_futures);
    tree_.root = pinned_.back();
    return forest_.bytes() < forest_.budget() / 2;
  };
  ++collections_;
  // A leap that outgrows the memory again and again is redoing its own work.
  constexpr int most_collections_in_leap = 8;
  const bool has_room = collect(true) || forest_.raise_budget() || collect(false);
  if (has_room && ++collections_in_leap_ < most_collections_in_leap) return;
  if (exponent_ > 0) {
    longest_exponent_ = exponent_ - 1;
    collections_in_leap_ = 0;
  } else if (forest_.bytes() > forest_.budget() * 7 / 8) {
    throw system::OutOfMemory("HashLife needs more than the {} of memory that it can have",
                              format_bytes(static_cast<double>(forest_.budget())));
  }
}

bool HashLife::must_pause() {
  constexpr int nodes_between_looks = 256;
  if (--until_next_look_ > 0) return false;
  // It must get on by some nodes before it pauses again, on top of those on the way back to where it was.
  const bool pauses = forest_.bytes() > forest_.budget() || stopwatch_.seconds() > seconds_allowed_;
  until_next_look_ = nodes_between_looks + (pauses ? tree_.level + exponent_ : 0);
  return pauses;
}

inline Id HashLife::future_of(Id id, int level) {
  if (id == 0) return 0;
  const Node& node = forest_.node(id);
  const bool is_far = level - 2 <= exponent_;
  const Id known = is_far ? node.far_future : node.near_tag == tag_ ? node.near_future : unknown;
  return known != unknown ? known : work_out(id, level);
}

Id HashLife::future_of_leaves(const Quarters& leaves) {
  const i32 generations = 1 << std::min(exponent_, base_level_ - 2);
  alignas(kernels::cache_line_bytes) LeafCells result;
  rule_.advance({{forest_.cells(leaves[0]), forest_.cells(leaves[1]), forest_.cells(leaves[2]), forest_.cells(leaves[3])},
                 result.data(),
                 generations,
                 phase_});
  count_updates(static_cast<u64>(generations) << 2 * forest_.format().level);
  return forest_.leaf(result.data());
}

/// False if it has paused. All the searches are begun before any is finished, so that they wait for memory together.
template <std::size_t count>
inline bool HashLife::find_futures(const std::array<Quarters, count>& squares, int level, std::array<Id, count>& futures) {
  std::array<u32, count> hashes;
  std::array<Id, count> ids;
  BIOTA_UNROLL
  for (std::size_t i = 0; i < count; ++i) hashes[i] = forest_.expect(squares[i]);
  BIOTA_UNROLL
  for (std::size_t i = 0; i < count; ++i) ids[i] = forest_.join(squares[i], hashes[i]);
  for (std::size_t i = 0; i < count; ++i) {
    futures[i] = future_of(ids[i], level);
    if (futures[i] != unknown) continue;
    pinned_.insert(pinned_.end(), ids.begin(), ids.end());
    pinned_.insert(pinned_.end(), futures.begin(), futures.begin() + i);
    return false;
  }
  return true;
}

Id HashLife::work_out(Id id, int level) {
  const bool is_far = level - 2 <= exponent_;
  const Quarters quarters = forest_.node(id).quarters;
  Id future = 0;
  if (level == base_level_) {
    future = future_of_leaves(quarters);
  } else {
    if (must_pause()) return unknown;
    std::array<Id, 16> sixteenths;
    BIOTA_UNROLL
    for (std::size_t i = 0; i < 16; ++i)
      sixteenths[i] = forest_.node(quarters[i / 8 * 2 + i / 2 % 2]).quarters[i / 4 % 2 * 2 + i % 2];

    // Nine overlapping squares take the first half of the generations, if it is a far future, and four the rest.
    std::array<Quarters, 9> nine;
    BIOTA_UNROLL
    for (std::size_t i = 0; i < 9; ++i) nine[i] = four_from<4>(sixteenths, i % 3, i / 3);
    std::array<Id, 9> halfway;
    if (is_far && !find_futures(nine, level - 1, halfway)) return unknown;
    for (std::size_t i = 0; i < 9 && !is_far; ++i) halfway[i] = forest_.middle(nine[i], level - 2);

    const std::array four{four_from<3>(halfway, 0, 0), four_from<3>(halfway, 1, 0), four_from<3>(halfway, 0, 1),
                          four_from<3>(halfway, 1, 1)};
    Quarters futures;
    if (!find_futures(four, level - 1, futures)) {
      for (const Quarters& square : nine) pinned_.push_back(forest_.join(square));
      return unknown;
    }
    future = forest_.join(futures);
  }
  Node& node = forest_.node(id);
  (is_far ? node.far_future : node.near_future) = future;
  if (!is_far) node.near_tag = tag_ & 0xFFFF;
  return future;
}

std::string HashLife::description() const {
  return fmt::format("HashLife on leaves of {0} x {0}; {1}", forest_.format().side(), rule_.description);
}

std::vector<model::Statistic> HashLife::counters() const {
  return {{"squares", static_cast<i64>(forest_.squares())}, {"collections", static_cast<i64>(collections_)}};
}

}  // namespace biota::host::sparse
