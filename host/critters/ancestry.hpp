// Who is descended from whom.
#pragma once

#include <vector>

#include "host/io/output_file.hpp"

namespace biota::host::critters {

/// A tree through the parent whose turn bore each child. A critter with no record is a founder.
class Ancestry {
 public:
  struct Record {
    u64 id = 0;
    u64 ancestor = 0;
    /// The first step at which it existed.
    u64 origin = 0;
  };

  /// Ids must increase.
  void add(const Record& record) { records_.push_back(record); }
  const std::vector<Record>& records() const { return records_; }

  /// Keeps the living, and the dead at which lines of the living part: under two records for each of the living,
  /// however long the run. When this is done makes no difference to what is left. `living` is sorted.
  void prune(const std::vector<u64>& living);
  /// Whether there has been growth enough to be worth a pass over that many critters.
  bool is_overgrown(u64 population) const { return records_.size() > 2 * pruned_size_ + population + 10'000; }

  /// Both prune first.
  void write_newick(const std::vector<u64>& living, io::OutputFile& file);
  void write_csv(const std::vector<u64>& living, io::OutputFile& file);

 private:
  /// The pruned records, after the founders that are alive or have descendants, whose ancestor is 0.
  std::vector<Record> tree_of(const std::vector<u64>& living);

  std::vector<Record> records_;
  u64 pruned_size_ = 0;
};

}  // namespace biota::host::critters
