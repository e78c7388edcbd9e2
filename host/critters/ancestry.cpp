#include "host/critters/ancestry.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace biota::host::critters {
namespace {

using Record = Ancestry::Record;

/// The number of records, if it has none.
std::size_t place_of(const std::vector<Record>& records, u64 id) {
  const auto found = std::lower_bound(records.begin(), records.end(), id,
                                      [](const Record& record, u64 wanted) { return record.id < wanted; });
  return found != records.end() && found->id == id ? found - records.begin() : records.size();
}

}  // namespace

void Ancestry::prune(const std::vector<u64>& living) {
  // The lines that lead to the living from each record. Being alive counts as two, so that it is kept.
  const std::size_t none = records_.size();
  std::vector<u32> lines(none + 1);
  std::vector<std::size_t> parents(none);
  for (std::size_t i = none; i-- > 0;) {
    if (std::binary_search(living.begin(), living.end(), records_[i].id)) lines[i] += 2;
    if (lines[i] == 0) continue;
    parents[i] = place_of(records_, records_[i].ancestor);
    ++lines[parents[i]];
  }
  for (std::size_t i = 0; i < none; ++i) {
    if (lines[i] > 0 && parents[i] != none && lines[parents[i]] == 1)
      records_[i].ancestor = records_[parents[i]].ancestor;
  }
  pruned_size_ = 0;
  for (std::size_t i = 0; i < none; ++i) {
    if (lines[i] >= 2) records_[pruned_size_++] = records_[i];
  }
  records_.resize(pruned_size_);
}

std::vector<Record> Ancestry::tree_of(const std::vector<u64>& living) {
  prune(living);
  std::vector<u64> founders = living;
  for (const Record& record : records_) founders.push_back(record.ancestor);
  std::erase_if(founders, [&](u64 id) { return place_of(records_, id) < records_.size(); });
  std::sort(founders.begin(), founders.end());
  founders.erase(std::unique(founders.begin(), founders.end()), founders.end());

  std::vector<Record> tree = records_;
  for (const u64 id : founders) tree.push_back({id, 0, 0});
  std::inplace_merge(tree.begin(), tree.end() - static_cast<std::ptrdiff_t>(founders.size()), tree.end(),
                     [](const Record& a, const Record& b) { return a.id < b.id; });
  return tree;
}

void Ancestry::write_csv(const std::vector<u64>& living, io::OutputFile& file) {
  file.write("id,ancestor_list,origin_time\n");
  for (const Record& record : tree_of(living)) {
    file.write(fmt::format("{},[{}],{}\n", record.id, record.ancestor == 0 ? "none" : std::to_string(record.ancestor),
                           record.origin));
  }
}

/// The founders hang from an unnamed root. It does not recurse, since a line can be very long.
void Ancestry::write_newick(const std::vector<u64>& living, io::OutputFile& file) {
  const std::vector<Record> tree = tree_of(living);
  const std::size_t root = tree.size();
  std::vector<std::size_t> first_child(root + 1, root);
  std::vector<std::size_t> next_sibling(root, root);
  for (std::size_t node = root; node-- > 0;)
    next_sibling[node] = std::exchange(first_child[place_of(tree, tree[node].ancestor)], node);

  std::size_t node = root;
  do {
    for (; first_child[node] != root; node = first_child[node]) file.write("(");
    while (node != root) {
      const std::size_t parent = place_of(tree, tree[node].ancestor);
      file.write(fmt::format("{}:{}", tree[node].id, tree[node].origin - (parent == root ? 0 : tree[parent].origin)));
      const bool has_sibling = next_sibling[node] != root;
      file.write(has_sibling ? "," : ")");
      node = has_sibling ? next_sibling[node] : parent;
      if (has_sibling) break;
    }
  } while (node != root);
  file.write(";\n");
}

}  // namespace biota::host::critters
