// What a search has found, as a table and as JSON. docs/search.md gives their parts.
#pragma once

#include "host/search/search.hpp"

namespace biota::host::search {

/// A `biota run` that repeats the trial's first seed, quoted for a shell.
std::string replay_command(const Problem& problem, const Trial& trial);

/// Columns of text that reads back exactly, with a row for each trial that is kept and the best first.
struct Findings {
  std::vector<std::string> names;
  std::vector<std::vector<std::string>> rows;
};
Findings findings_of(const Search& search);

void write_findings(const Search& search, io::OutputFile& file);

/// The members of the summary that the seed decides, as names and finished values.
std::vector<std::pair<std::string, std::string>> summary_of(const Search& search);

}  // namespace biota::host::search
