#include "host/tournament/leaderboard.hpp"

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "host/io/csv.hpp"
#include "host/io/json.hpp"

namespace biota::host::tournament {
namespace {

using sweep::Spread;

std::vector<i64> scores_in(const sweep::Result& result) {
  std::vector<i64> scores;
  for (const auto& [name, value] : result.values) {
    if (name == "score") scores.push_back(parse_number<i64>(value).value());
  }
  return scores;
}

f64 points_of(const std::vector<i64>& scores, std::size_t entrant, Event event) {
  i64 halves = -1;
  for (const i64 other : scores)
    halves += other == scores[entrant] ? 1 : (other < scores[entrant]) != (event == Event::maze) ? 2 : 0;
  return 50.0 * static_cast<f64>(halves) / static_cast<f64>(scores.size() - 1);
}

/// Within what points can be. One seed says nothing of the spread.
std::pair<f64, f64> interval_of(const Spread& spread) {
  if (spread.count() < 2) return {0, 100};
  return {std::max(spread.mean() - spread.margin(), 0.0), std::min(spread.mean() + spread.margin(), 100.0)};
}

/// The names and values of a row's numbers.
std::vector<std::pair<std::string, f64>> figures_of(const Tournament& tournament, const Standing& standing) {
  std::vector<std::pair<std::string, f64>> figures;
  const auto add = [&](const std::string& name, const Spread& spread) {
    figures.insert(figures.end(), {{name, spread.mean()},
                                   {name + "_low", interval_of(spread).first},
                                   {name + "_high", interval_of(spread).second}});
  };
  add("points", standing.overall);
  for (std::size_t i = 0; i < standing.points.size(); ++i) {
    const std::string& event = event_names[static_cast<int>(tournament.plan().events[i])];
    add(event, standing.points[i]);
    figures.emplace_back(event + "_score", standing.scores[i].mean());
  }
  return figures;
}

/// Equal points share a rank.
std::size_t rank_of(const Standing& standing, const std::vector<Standing>& all) {
  return 1 + std::count_if(all.begin(), all.end(),
                           [&](const Standing& other) { return other.overall.mean() > standing.overall.mean(); });
}

}  // namespace

std::vector<Standing> standings_of(const Tournament& tournament, const sweep::Journal& journal) {
  const u64 seeds = tournament.plan().seeds;
  const std::size_t events = tournament.plan().events.size();
  const std::size_t entrants = tournament.entrants().size();
  // By seed, then entrant, then event: points and scores over the rotations.
  std::vector rounds(seeds, std::vector(entrants, std::vector<std::pair<Spread, Spread>>(events)));
  std::vector<u64> finished(seeds);
  journal.visit([&](const sweep::Result& result) {
    const u64 round = result.index / tournament.rotations();
    const std::vector<i64> scores = scores_in(result);
    finished[round % seeds] += scores.empty() ? 0 : 1;
    for (std::size_t entrant = 0; entrant < scores.size(); ++entrant) {
      auto& [points, score] = rounds[round % seeds][entrant][round / seeds];
      points.add(points_of(scores, entrant, tournament.match(result.index).event));
      score.add(static_cast<f64>(scores[entrant]));
    }
  });

  std::vector<Standing> standings;
  for (std::size_t entrant = 0; entrant < entrants; ++entrant) {
    Standing standing{entrant, {}, std::vector<Spread>(events), std::vector<Spread>(events)};
    for (u64 seed = 0; seed < seeds; ++seed) {
      if (finished[seed] < events * tournament.rotations()) continue;
      Spread all_events;
      for (std::size_t event = 0; event < events; ++event) {
        const auto& [points, score] = rounds[seed][entrant][event];
        all_events.add(points.mean());
        standing.points[event].add(points.mean());
        standing.scores[event].add(score.mean());
      }
      standing.overall.add(all_events.mean());
    }
    if (standing.overall.count() > 0) standings.push_back(std::move(standing));
  }
  std::stable_sort(standings.begin(), standings.end(),
                   [](const Standing& a, const Standing& b) { return a.overall.mean() > b.overall.mean(); });
  return standings;
}

std::string leaderboard_text(const Tournament& tournament, const std::vector<Standing>& standings) {
  if (standings.empty()) return "No seed had all its matches finish.\n";
  int width = 7;
  for (const dsl::critter::CritterFile& entrant : tournament.entrants())
    width = std::max(width, character_count(entrant.species));
  const auto cell = [](const Spread& spread) {
    return fmt::format("  {:5.1f} {:<9}", spread.mean(),
                       fmt::format("({:.0f}-{:.0f})", interval_of(spread).first, interval_of(spread).second));
  };
  std::string text = fmt::format("rank  {:<{}}  {:<15}", "species", width, "points");
  for (const Event event : tournament.plan().events)
    text += fmt::format("  {:<15}", event_names[static_cast<int>(event)]);
  for (const Standing& standing : standings) {
    text.erase(text.find_last_not_of(' ') + 1);
    text += fmt::format("\n{:>4}  {:<{}}{}", rank_of(standing, standings),
                        tournament.entrants()[standing.entrant].species, width, cell(standing.overall));
    for (const Spread& points : standing.points) text += cell(points);
  }
  text.erase(text.find_last_not_of(' ') + 1);
  return text +
         fmt::format("\n\nPoints are the percentage of opponents beaten, with 95% confidence intervals over {}.\n",
                     count_of(standings[0].overall.count(), "seed"));
}

std::string leaderboard_json(const Tournament& tournament, const std::vector<Standing>& standings) {
  std::vector<std::string> rows;
  for (const Standing& standing : standings) {
    std::vector<std::pair<std::string, std::string>> members{
        {"rank", std::to_string(rank_of(standing, standings))},
        {"species", io::json_text(tournament.entrants()[standing.entrant].species)}};
    for (const auto& [name, value] : figures_of(tournament, standing))
      members.emplace_back(name, io::json_float(value));
    rows.push_back(io::json_object(members));
  }
  return rows.empty() ? "[]" : '[' + list_words(rows) + ']';
}

void write_leaderboard(const Tournament& tournament, const sweep::Journal& journal, io::OutputFile& file) {
  const std::vector<Standing> standings = standings_of(tournament, journal);
  for (const Standing& standing : standings) {
    std::vector<std::string> names{"rank", "species", "file", "seeds"};
    std::vector<std::string> cells{
        std::to_string(rank_of(standing, standings)), io::csv_text(tournament.entrants()[standing.entrant].species),
        io::csv_text(tournament.plan().files[standing.entrant].string()), std::to_string(standing.overall.count())};
    for (const auto& [name, value] : figures_of(tournament, standing)) {
      names.push_back(name);
      cells.push_back(fmt::format("{:.3f}", value));
    }
    if (&standing == standings.data()) file.write(io::csv_line(names));
    file.write(io::csv_line(cells));
  }
}

void write_matches(const Tournament& tournament, const sweep::Journal& journal, io::OutputFile& file) {
  file.write("match,event,seed,rotation,step,hash,species,start,score,points,error\n");
  journal.visit([&](const sweep::Result& result) {
    const Match match = tournament.match(result.index);
    const std::vector<i64> scores = scores_in(result);
    for (std::size_t i = 0; i < tournament.entrants().size(); ++i) {
      file.write(
          fmt::format("{},{},{},{},{},{},{},{},{},{}\n", result.index + 1, event_names[static_cast<int>(match.event)],
                      match.seed, match.rotation, result.value("step"), result.value("hash"),
                      io::csv_text(tournament.entrants()[i].species), (i + match.rotation) % tournament.rotations(),
                      scores.empty() ? "," : fmt::format("{},{:.3f}", scores[i], points_of(scores, i, match.event)),
                      io::csv_text(result.error)));
    }
  });
}

}  // namespace biota::host::tournament
