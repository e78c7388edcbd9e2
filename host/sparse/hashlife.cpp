#include "host/sparse/hashlife.hpp"

#include <cmath>

#include "base/text.hpp"
#include "dsl/rules/quadtree.hpp"
#include "host/sparse/tree_editing.hpp"

namespace biota::host::sparse {
namespace {

u64 side_by_side(Id west, Id east) { return west | u64{east} << 32; }
/// Of four squares in a row, the middle two.
u64 between(u64 west, u64 east) { return west >> 32 | east << 32; }

/// A leap that takes less may always be doubled.
constexpr double quick_leap_seconds = 0.05;

}  // namespace

HashLife::HashLife(Forest& forest, LeafRule rule)
    : forest_(forest), rule_(std::move(rule)), base_level_(forest.format().level + 1) {}

void HashLife::load(const Tree& tree, bool are_first) {
  // Every leap goes through the whole tree, so very short ones are all overhead.
  constexpr int head_start = 4;
  tree_ = tree;
  longest_exponent_ = std::max(longest_exponent_ - 2, base_level_ - 2 + (are_first ? head_start : 0));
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
      const Tree before = std::exchange(tree_, Tree{&forest_, future, room.level - 1}.trimmed());
      // The next leap from the same cells will compute nothing.
      if (before.trimmed().root == tree_.root) leaves_in_leap_ = 0;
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

/// An interrupted run loses the leap in hand. So past the quick ones, a leap is doubled only while it is a small part
/// of the run, or while doubling is what makes it fast.
void HashLife::learn_from_leap() {
  constexpr double longest_leap_seconds = 8;
  const double seconds = std::exchange(seconds_spent_, 0) + stopwatch_.seconds();
  total_seconds_ += seconds;
  ++leaps_since_full_;
  collections_in_leap_ = 0;
  leaves_in_last_leap_ = std::exchange(leaves_in_leap_, 0);
  last_exponent_ = exponent_;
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

BIOTA_INLINE Id HashLife::future_of(Id id, int level) {
  if (id == 0) return 0;
  const Node& node = forest_.node(id);
  const bool is_far = level - 2 <= exponent_;
  const Id known = is_far ? node.far_future : node.near_tag == tag_ ? node.near_future : unknown;
  return known != unknown ? known : work_out(id, level);
}

Id HashLife::future_of_leaves(const Quarters& leaves) {
  const i32 generations = 1 << std::min(exponent_, base_level_ - 2);
  alignas(kernels::cache_line_bytes) LeafCells result;
  rule_.advance(
      {{forest_.cells(leaves[0]), forest_.cells(leaves[1]), forest_.cells(leaves[2]), forest_.cells(leaves[3])},
       result.data(),
       generations,
       phase_});
  ++leaves_in_leap_;
  count_updates(static_cast<u64>(generations) << 2 * forest_.format().level);
  return forest_.leaf(result.data());
}

/// All the searches are begun before any is finished, so that they wait for memory together.
template <std::size_t count>
BIOTA_INLINE std::array<Id, count> HashLife::join_all(const std::array<Halves, count>& squares) {
  std::array<u32, count> hashes;
  std::array<Id, count> ids;
  BIOTA_UNROLL
  for (std::size_t i = 0; i < count; ++i) hashes[i] = forest_.expect(squares[i]);
  BIOTA_UNROLL
  for (std::size_t i = 0; i < count; ++i) ids[i] = forest_.join(squares[i], hashes[i]);
  return ids;
}

/// False if it has paused.
template <std::size_t count>
BIOTA_INLINE bool HashLife::find_futures(const std::array<Id, count>& squares, int level,
                                         std::array<Id, count>& futures) {
  for (std::size_t i = 0; i < count; ++i) {
    futures[i] = future_of(squares[i], level);
    if (futures[i] != unknown) continue;
    pinned_.insert(pinned_.end(), squares.begin(), squares.end());
    pinned_.insert(pinned_.end(), futures.begin(), futures.begin() + i);
    return false;
  }
  return true;
}

/// Nine overlapping squares take the first half of the generations, if it is a far future, and four the rest.
BIOTA_INLINE Id HashLife::future_of_nodes(const Quarters& nodes, int level) {
  if (must_pause()) return unknown;
  const auto halves_of = [&](int i) { return Halves::of(forest_.node(nodes[i]).quarters); };
  const std::array corners{halves_of(0), halves_of(1), halves_of(2), halves_of(3)};
  const Halves south{between(corners[0].south, corners[1].south), between(corners[0].north, corners[1].north)};
  const Halves north{between(corners[2].south, corners[3].south), between(corners[2].north, corners[3].north)};
  const Halves west{corners[0].north, corners[2].south};
  const Halves middle{south.north, north.south};
  const Halves east{corners[1].north, corners[3].south};

  std::array<Id, 5> cross{};
  std::array<Id, 9> halfway;
  if (level - 2 <= exponent_) {
    cross = join_all(std::array{south, west, middle, east, north});
    if (!find_futures({nodes[0], cross[0], nodes[1], cross[1], cross[2], cross[3], nodes[2], cross[4], nodes[3]},
                      level - 1, halfway))
      return unknown;
  } else {
    const std::array nine{corners[0], south, corners[1], west, middle, east, corners[2], north, corners[3]};
    for (std::size_t i = 0; i < 9; ++i)
      halfway[i] = nine[i].is_blank() ? 0 : forest_.middle(nine[i].quarters(), level - 2);
  }

  const auto four_from = [&](int i) {
    return Halves{side_by_side(halfway[i], halfway[i + 1]), side_by_side(halfway[i + 3], halfway[i + 4])};
  };
  Quarters futures;
  if (find_futures(join_all(std::array{four_from(0), four_from(1), four_from(3), four_from(4)}), level - 1, futures))
    return forest_.join(Halves{side_by_side(futures[0], futures[1]), side_by_side(futures[2], futures[3])});
  pinned_.insert(pinned_.end(), cross.begin(), cross.end());
  return unknown;
}

Id HashLife::work_out(Id id, int level) {
  const Quarters quarters = forest_.node(id).quarters;
  const Id future = level == base_level_ ? future_of_leaves(quarters) : future_of_nodes(quarters, level);
  if (future == unknown) return unknown;
  Node& node = forest_.node(id);
  if (level - 2 <= exponent_) return node.far_future = future;
  node.near_tag = tag_ & 0xFFFF;
  return node.near_future = future;
}

std::string HashLife::description() const {
  return fmt::format("HashLife on leaves of {0} x {0}; {1}", forest_.format().side(), rule_.description);
}

std::vector<model::Statistic> HashLife::counters() const {
  const f64 live_leaves = count_squares(tree_, forest_.format().level);
  const f64 all_work = std::ldexp(live_leaves, last_exponent_ - std::min(last_exponent_, base_level_ - 2));
  return {{"squares", static_cast<i64>(forest_.squares())},
          {"collections", static_cast<i64>(collections_)},
          {"share_awake", std::min(static_cast<f64>(leaves_in_last_leap_) / std::max(all_work, 1.0), 1.0)}};
}

}  // namespace biota::host::sparse
