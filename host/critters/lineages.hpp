// The head counts of lineages over time, for a Muller plot.
//
// A *lineage* is a founder or a mutant, with its descendants that have not mutated again. Most never amount to
// anything. One gets a *band* of the plot when it is seen to make up a share of the population, counting those of its
// mutant descendants that have no band. Until then its members count for the nearest of its ancestors that has one.
#pragma once

#include "host/critters/engine.hpp"
#include "host/io/muller.hpp"

namespace biota::host::critters {

class Lineages {
 public:
  /// The living all start in the lineages of their founders.
  Lineages(u64 step, const std::vector<Sighting>& living);
  /// Throws an Error if it is damaged.
  Lineages(io::CheckpointReader& checkpoint, const World& world);

  /// Ids must increase.
  void add_placed(const Sighting& critter, u64 step);
  void add_child(u64 id, const Newborn& child, u64 step);

  /// Looks are evenly spaced, and grow sparser as a run gets longer.
  bool wants_look(u64 step) const { return step % spacing_ == 0; }
  /// In these, `living` is sorted.
  void look(u64 step, const std::vector<u64>& living);
  /// Forgets the dead. When this is done makes no difference to anything.
  void prune(const std::vector<u64>& living);
  void save(io::CheckpointWriter& checkpoint, const std::vector<u64>& living);

  /// How many bands have members.
  i64 living_bands(const std::vector<u64>& living);

  /// About the memory that it takes.
  u64 bytes() const {
    return sizeof(Lineage) * lineages_.size() + sizeof(Member) * members_.size() +
           sizeof(u32) * table_.steps.size() * table_.bands.size();
  }

  struct Band {
    /// Its place among the bands, or -1 for a founder's.
    i64 parent = -1;
    u64 species = 0;
    /// Of the critter that began it, and the step at which that first existed.
    u64 first_id = 0;
    u64 origin = 0;
  };
  struct Table {
    std::vector<Band> bands;
    std::vector<u64> steps;
    /// By step, then band. Earlier rows may stop short.
    std::vector<std::vector<u32>> counts;

    /// Gives the least notable bands' members to their parents, until at most that many are left besides the founders'.
    /// It gives each band's new place, or -1.
    std::vector<i64> keep_bands(std::size_t most);
    io::MullerPlot plot(const std::vector<std::string>& species) const;
  };
  /// Up to now, with at most about that many steps and bands.
  Table table(u64 step, const std::vector<u64>& living, std::size_t most_steps, std::size_t most_bands);

 private:
  /// Parents come before their children. These are all numbers of 8 bytes, as a checkpoint has them.
  struct Lineage {
    i64 parent = -1;
    i64 band = -1;
    u64 species = 0;
    u64 first_id = 0;
    u64 origin = 0;
  };
  struct Member {
    u64 id = 0;
    u64 lineage = 0;
  };

  void open_band(Lineage& lineage);
  /// For each lineage: its own band, or its nearest ancestor's.
  std::vector<i64> nearest_bands() const;
  std::vector<u32> count_by_band() const;

  std::vector<Lineage> lineages_;
  std::vector<Member> members_;
  /// By founder: the lineage of those that are placed in the world, or -1.
  std::vector<i64> roots_;
  u64 spacing_ = 1;
  Table table_;
};

}  // namespace biota::host::critters
