#include "host/tournament/events.hpp"

#include <algorithm>
#include <cmath>

#include "host/critters/load_world.hpp"
#include "host/critters/world_builder.hpp"
#include "host/tournament/maze.hpp"
#include "kernels/critters/render.hpp"
#include "kernels/trigonometry.hpp"

namespace biota::host::tournament {
namespace {

using critters::Sighting;
using critters::Spot;
using Entrants = std::vector<dsl::critter::CritterFile>;
namespace k = critters::k;

constexpr std::size_t team_size = 8;

critters::Setting setting_for(const Match& match, const Entrants& entrants, const critters::Laws& laws) {
  critters::Setting setting{event_names[static_cast<int>(match.event)], laws, match.seed, {}};
  for (const dsl::critter::CritterFile& entrant : entrants) setting.species.push_back(entrant.species);
  return setting;
}

/// An arena has the same hexes in every dialect.
void set_size(critters::Laws& laws, i32 columns, i32 slanting_rows) {
  laws.columns = columns;
  laws.rows = laws.dialect.doubles_rows ? 2 * slanting_rows - columns : slanting_rows;
}

/// Teams start on a circle, each on the hexes two apart around its place, with rocks and food at random between.
critters::World open_field(const Match& match, const Entrants& entrants, critters::Laws laws) {
  const u64 places = starting_places(entrants.size());
  const auto count = static_cast<f64>(places);
  const f64 radius = std::max(6 * std::sqrt(count), 1.6 * count);
  const f64 side = 2 * radius + 18;
  const auto columns = static_cast<i32>(side / k::column_spacing);
  set_size(laws, columns, static_cast<i32>(side) + columns / 2);
  critters::WorldBuilder builder(setting_for(match, entrants, laws), team_size * places);
  const kernels::RandomKey key = stream_key(match.seed, kernels::Stream::tournament);
  constexpr Spot formation[team_size] = {{0, 0}, {0, 2}, {2, 2}, {2, 0}, {0, -2}, {-2, -2}, {-2, 0}, {2, 4}};

  // Turn order goes with the place, and so is rotated too. A place that nobody has is marked out with rocks.
  for (std::size_t member = 0; member < team_size; ++member) {
    for (u64 place = 0; place < places; ++place) {
      const auto turned = kernels::reduce_small_angle(6.283185307179586 * static_cast<f64>(place) / count);
      const Spot home =
          k::locate({side / 2 + radius * kernels::cos_of(turned), side / 2 + radius * kernels::sin_of(turned)}).spot;
      const Spot spot{home.column + formation[member].column, home.row + formation[member].row};
      const u64 entrant = (place + places - match.rotation) % places;
      if (entrant < entrants.size()) {
        builder.place_critter(entrants[entrant], spot, kernels::Draws(key, 1 + place * team_size + member).below(6));
      } else {
        builder.place_rock(spot);
      }
    }
  }
  builder.scatter_rocks(critters::usual_rocks);
  builder.scatter_food(match.event == Event::food ? 3 * critters::usual_food : critters::usual_food);
  return builder.finish();
}

Spot in_lane(Spot spot, i32 lane) { return {spot.column + lane * Maze::columns, spot.row + lane * Maze::columns / 2}; }

/// Each entrant has a copy of the maze to itself, so that none can block another.
critters::World maze_lanes(const Match& match, const Entrants& entrants, critters::Laws laws) {
  constexpr i32 prize_food = 1'000'000;
  const Maze maze(match.seed);
  const std::vector<Spot> starts = maze.starts(starting_places(entrants.size()));
  const auto lanes = static_cast<i32>(entrants.size());
  const i32 columns = lanes * Maze::columns + 1;
  set_size(laws, columns, (Maze::levels + columns) / 2);
  critters::WorldBuilder builder(setting_for(match, entrants, laws), entrants.size());
  critters::for_each_hex(laws.map(), [&](Spot spot) {
    if (!maze.is_open(in_lane(spot, -(spot.column / Maze::columns)))) builder.place_rock(spot);
  });
  for (i32 lane = 0; lane < lanes; ++lane) {
    builder.place_food(in_lane(maze.prize(), lane), prize_food);
    builder.place_critter(entrants[lane], in_lane(starts[(lane + match.rotation) % starts.size()], lane), 0);
  }
  return builder.finish();
}

/// Any energy that a critter gains beyond what the sun could give it has come from food.
void add_meals(const std::vector<Sighting>& before, const std::vector<Sighting>& after, i32 solar_flux,
               std::vector<i64>& scores) {
  auto earlier = before.begin();
  for (const Sighting& now : after) {
    while (earlier != before.end() && earlier->id < now.id) ++earlier;
    if (earlier == before.end() || earlier->id != now.id) continue;
    if (const i64 gain = now.energy - earlier->energy; gain > i64{now.size} * solar_flux) scores[now.species] += gain;
  }
}

}  // namespace

u64 starting_places(u64 entrants) { return std::max<u64>(entrants, 3); }

u64 usual_steps(Event event) { return event == Event::food ? 500 : 2000; }

critters::Laws usual_laws(Event event, critters::Laws laws) {
  laws.mutation_rate = 0;
  if (event == Event::survival) std::tie(laws.manna_count, laws.manna_amount) = std::pair(2, 20);
  return laws;
}

critters::World arena_for(const Match& match, const Entrants& entrants, critters::Laws laws) {
  return (match.event == Event::maze ? maze_lanes : open_field)(match, entrants, laws);
}

std::optional<std::vector<i64>> play(Event event, critters::CritterSimulation& world, u64 steps,
                                     const std::atomic<bool>& stop) {
  const Maze maze(world.seed());
  const auto limit = static_cast<i64>(steps);
  std::vector<i64> scores(world.setting().species.size(), event == Event::maze ? std::numeric_limits<i64>::max() : 0);
  std::vector<Sighting> seen = world.engine().sightings();
  while (!stop) {
    if (event == Event::maze) {
      // The step on which it came beside the prize, or else the limit and the least way that it had left to go.
      for (const Sighting& runner : seen) {
        const i32 left = maze.steps_to_prize(in_lane(runner.spot, -static_cast<i32>(runner.species))) - 1;
        scores[runner.species] =
            std::min(scores[runner.species], left <= 0 ? static_cast<i64>(world.step()) : limit + left);
      }
    }
    if (world.step() == steps || (event == Event::maze && *std::max_element(scores.begin(), scores.end()) <= limit)) {
      for (const Sighting& survivor : seen) scores[survivor.species] += event == Event::survival ? 1 : 0;
      return scores;
    }
    world.advance(event == Event::survival ? std::min<u64>(steps - world.step(), 100) : 1);
    const std::vector<Sighting> before = std::exchange(seen, world.engine().sightings());
    if (event == Event::food) add_meals(before, seen, world.setting().laws.solar_flux, scores);
  }
  return std::nullopt;
}

}  // namespace biota::host::tournament
