// A critter world as files for people and other programs. docs/files.md gives the formats.
#pragma once

#include "host/critters/engine.hpp"

namespace biota::host::critters {

struct CensusEntry {
  u64 count = 0;
  Critter eldest;
};

/// The commonest genome first, and then the one with the eldest bearer.
std::vector<CensusEntry> take_census(TurnEngine& engine);

/// The critter's genome, with a newborn's size and energy.
dsl::critter::CritterFile newborn_like(const Critter& critter, const Setting& setting);

void write_json(TurnEngine& engine, const Setting& setting, io::OutputFile& file);
void write_map(TurnEngine& engine, const Setting& setting, io::OutputFile& file);
void write_census(TurnEngine& engine, const Setting& setting, io::OutputFile& file);
/// Of the genome of that rank in the census, from 1. If there is none, the file that wanted it fails.
Critter eldest_of_rank(TurnEngine& engine, u64 rank, io::OutputFile& file);
/// The genome of that rank in the census, from 1, as a newborn's critter file.
void write_genome(TurnEngine& engine, const Setting& setting, u64 rank, io::OutputFile& file);

}  // namespace biota::host::critters
