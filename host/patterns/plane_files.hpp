// A pattern's cells as a hash, a dump and a checkpoint. None depends on the algorithm that holds them.
#pragma once

#include "host/patterns/engines.hpp"

namespace biota::host::patterns {

/// The version of checkpoint that holds the cells as a macrocell file. Version 1 holds the rows of their bounds.
constexpr u32 tree_checkpoint_version = 3;

/// Without a digest.
automata::LiveCells live_cells_of(automata::Rows& rows);

/// What hashes and checkpoints of version 1 hold: the bounds of the live cells as a file would give them, and the rows
/// within.
void describe_cells(const Box& bounds, automata::Rows& within, const std::function<void(std::string_view)>& put);

u64 hash_of_cells(Engines& engines);

/// The cells in the order of users' coordinates, and those of the first. Throws an Error if they are far too many.
std::pair<std::unique_ptr<automata::Rows>, automata::Corner> list_cells(Engines& engines);

/// Throws an Error unless the name ends in a format that can hold a pattern.
void check_pattern_dump(const automata::Shape& shape, const std::filesystem::path& path);
void dump_cells(Engines& engines, const BigInt& step, const std::filesystem::path& path, io::OutputFile& file);

u32 checkpoint_version_for(Engines& engines, const BigInt& step);
/// What follows the seed and the step.
void save_cells(Engines& engines, const BigInt& step, io::CheckpointWriter& checkpoint);
/// Starts the engines from that, and gives the step in full. The cells were saved under a rule of that many states.
BigInt load_cells(io::CheckpointReader& checkpoint, u64 step, int states, Engines& engines);

}  // namespace biota::host::patterns
