#include "host/tournament/maze.hpp"

#include <algorithm>
#include <deque>

#include "kernels/random.hpp"

namespace biota::host::tournament {
namespace {

using critters::Spot;

Spot stepped(Spot spot, i32 direction, i32 distance) {
  return {spot.column + distance * critters::k::column_step(direction),
          spot.row + distance * critters::k::row_step(direction)};
}

}  // namespace

Maze::Maze(u64 seed) {
  kernels::Draws draws(stream_key(seed, kernels::Stream::tournament), 0);
  critters::HexArray<char> open(map_);
  const auto is_closed_room = [&](Spot spot) {
    const i32 level = 2 * spot.row - spot.column;
    return spot.column > 0 && spot.column < columns - 1 && level > 1 && level < levels - 2 && open[spot] == 0;
  };
  open[prize()] = 1;
  for (std::vector<Spot> path{prize()}; !path.empty();) {
    std::vector<i32> ways;
    for (i32 direction = 0; direction < 6; ++direction) {
      if (is_closed_room(stepped(path.back(), direction, 2))) ways.push_back(direction);
    }
    if (ways.empty()) {
      path.pop_back();
      continue;
    }
    const i32 way = ways[draws.below(static_cast<i32>(ways.size()))];
    open[stepped(path.back(), way, 1)] = open[stepped(path.back(), way, 2)] = 1;
    path.push_back(stepped(path.back(), way, 2));
  }

  steps_[prize()] = 0;
  for (std::deque<Spot> frontier{prize()}; !frontier.empty(); frontier.pop_front()) {
    for (i32 direction = 0; direction < 6; ++direction) {
      const Spot next = stepped(frontier.front(), direction, 1);
      if (open[next] == 0 || steps_[next] >= 0) continue;
      steps_[next] = steps_[frontier.front()] + 1;
      frontier.push_back(next);
    }
  }
}

std::vector<Spot> Maze::starts(u64 count) const {
  std::vector<Spot> rooms;
  i32 farthest = 0;
  critters::for_each_hex(map_, [&](Spot spot) {
    if (spot.column % 2 == 0 && spot.row % 2 == 0 && steps_[spot] > 0) rooms.push_back(spot);
    farthest = std::max(farthest, steps_[spot]);
  });
  const auto miss = [&](Spot room) { return std::abs(steps_[room] - 2 * farthest / 3); };
  std::stable_sort(rooms.begin(), rooms.end(), [&](Spot a, Spot b) { return miss(a) < miss(b); });
  std::vector<Spot> chosen;
  for (u64 i = 0; i < count; ++i) chosen.push_back(rooms[i % rooms.size()]);
  return chosen;
}

}  // namespace biota::host::tournament
