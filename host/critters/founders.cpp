#include "host/critters/founders.hpp"

#include <algorithm>

namespace biota::host::critters {

u16 Founders::enrol(const Critter& critter, u64 step) {
  const std::pair key(critter.species, critter.genome());
  if (const auto found = numbers_.find(key); found != numbers_.end()) return found->second;
  if (founders_.size() == unknown) return unknown;
  founders_.push_back({{.species = critter.species, .fixed = critter.fixed, .rules = critter.rules}, step});
  return numbers_[key] = static_cast<u16>(founders_.size() - 1);
}

void Founders::enrol_eldest(std::vector<Critter>& critters, const Ancestry& ancestry, u64 step) {
  std::map<u32, u16> by_species;
  for (Critter& critter : critters) {
    const bool was_born = std::ranges::binary_search(ancestry.records(), critter.id, {}, &Ancestry::Record::id);
    critter.founder =
        was_born && by_species.contains(critter.species) ? by_species[critter.species] : enrol(critter, step);
    by_species.emplace(critter.species, critter.founder);
  }
}

}  // namespace biota::host::critters
