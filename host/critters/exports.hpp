// A critter world as files for people and other programs. docs/files.md gives the formats.
#pragma once

#include "host/critters/engine.hpp"

namespace biota::host::critters {

void write_json(Engine& engine, const Setting& setting, io::OutputFile& file);
void write_map(Engine& engine, const Setting& setting, io::OutputFile& file);
void write_census(Engine& engine, const Setting& setting, io::OutputFile& file);
/// The genome of that rank in the census, from 1, as a newborn's critter file.
void write_genome(Engine& engine, const Setting& setting, u64 rank, io::OutputFile& file);

}  // namespace biota::host::critters
