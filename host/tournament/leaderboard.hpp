// A tournament's results, for people and as tables.
#pragma once

#include "host/sweep/journal.hpp"
#include "host/sweep/spread.hpp"
#include "host/tournament/tournament.hpp"

namespace biota::host::tournament {

/// In a match, an entrant's points are the percentage of the others that it beat, with a tie as half. The rotations of
/// a seed share a world, so it is their mean that counts as one measurement.
struct Standing {
  std::size_t entrant = 0;
  sweep::Spread overall;
  /// For each of the plan's events.
  std::vector<sweep::Spread> points;
  std::vector<sweep::Spread> scores;
};

/// The best first. A seed counts only if all its matches finished.
std::vector<Standing> standings_of(const Tournament& tournament, const sweep::Journal& journal);

std::string leaderboard_text(const Tournament& tournament, const std::vector<Standing>& standings);
std::string leaderboard_json(const Tournament& tournament, const std::vector<Standing>& standings);
void write_leaderboard(const Tournament& tournament, const sweep::Journal& journal, io::OutputFile& file);

/// A row for each entrant in each match.
void write_matches(const Tournament& tournament, const sweep::Journal& journal, io::OutputFile& file);

}  // namespace biota::host::tournament
