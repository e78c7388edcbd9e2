// The genomes that have been put into a world, which are kept so that their descendants can be compared with them.
#pragma once

#include <map>

#include "host/critters/ancestry.hpp"
#include "host/critters/world.hpp"

namespace biota::host::critters {

class Founders {
 public:
  /// Critters keep their founder's number in 16 bits. Once those have run out, the rest get this one, which has no
  /// record.
  static constexpr u16 unknown = 0xFFFF;

  struct Founder {
    /// Only its species and its genome are of use.
    Critter critter;
    /// At which it was put in.
    u64 step = 0;
  };

  /// The number of a critter that is being put in. Equal genomes of one species share theirs.
  u16 enrol(const Critter& critter, u64 step);
  /// For a world whose past is not known: the eldest of a species stands for the founder of those born into it.
  void enrol_eldest(std::vector<Critter>& critters, const Ancestry& ancestry, u64 step);

  const std::vector<Founder>& all() const { return founders_; }

 private:
  std::vector<Founder> founders_;
  /// By species and genome.
  std::map<std::pair<u32, u64>, u16> numbers_;
};

}  // namespace biota::host::critters
