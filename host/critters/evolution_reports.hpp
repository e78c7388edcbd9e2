// Answers to "what evolved?": the statistics of `--measure`, Muller plots, and a genome beside its founder's.
#pragma once

#include "dsl/critter/genome_diff.hpp"
#include "host/critters/history.hpp"
#include "host/model/measures.hpp"

namespace biota::host::critters {

/// `history` must be keeping what they need.
void add_measures(std::vector<model::Statistic>& statistics, const model::Measures& measures, const Setting& setting,
                  History& history, TurnEngine& engine);

/// `path` must end in .svg, .png or .csv. Throws an Error otherwise.
using MullerWriter = void (*)(const Lineages::Table&, const Setting&, io::OutputFile&);
MullerWriter muller_writer(const std::filesystem::path& path);

struct GenomeReport {
  /// If that is not known, the critter itself.
  Founders::Founder founder;
  /// The living that have the genome.
  u64 bearers = 0;
  std::vector<dsl::critter::DiffLine> lines;
};

/// Of one critter's genome. A rule has fired if it has in any critter with the same rules.
GenomeReport report_on_genome(const Critter& critter, const Setting& setting, const History& history,
                              TurnEngine& engine);
/// For the genome of that rank in the census, from 1.
void write_diff(u64 rank, const Setting& setting, const History& history, TurnEngine& engine, io::OutputFile& file);

}  // namespace biota::host::critters
