#include "dsl/rules/diagram.hpp"

#include <map>
#include <numeric>

#include "base/error.hpp"

namespace biota::dsl::rules {
namespace {

constexpr i64 max_entries = 1 << 22;
constexpr i64 max_effort = 1'000'000'000;

/// A node stands for the transitions that still match after the inputs above it. Equal nodes are one.
class DiagramBuilder {
 public:
  DiagramBuilder(const TableRule& table, int states)
      : table_(table), states_(states), levels_(table.inputs.size()), tree_{table.inputs, {}} {
    tree_.levels.resize(levels_.size());
    for (const TableRule::Transition& transition : table.transitions) {
      std::size_t level = levels_.size();
      while (level > 0 && static_cast<int>(table.sets[transition.accepted[level - 1]].count()) == states) --level;
      certain_from_.push_back(level);
    }
  }

  TreeRule run() {
    std::vector<u32> all(table_.transitions.size());
    std::iota(all.begin(), all.end(), 0);
    node(0, all, 0);
    return std::move(tree_);
  }

 private:
  /// `own` is the cell's state, which is the result if no transition matches.
  i32 node(std::size_t level, const std::vector<u32>& candidates, i32 own) {
    if (level == levels_.size()) return candidates.empty() ? own : table_.transitions[candidates[0]].result;
    Level& here = levels_[level];
    const std::pair key(own, candidates);
    if (const auto known = here.by_candidates.find(key); known != here.by_candidates.end()) return known->second;

    std::vector<i32> row;
    for (i32 state = 0; state < states_; ++state) {
      std::vector<u32> matching;
      for (const u32 candidate : candidates) {
        if (!table_.sets[table_.transitions[candidate].accepted[level]][state]) continue;
        matching.push_back(candidate);
        if (certain_from_[candidate] <= level + 1) break;
      }
      row.push_back(node(level + 1, matching, level == 0 ? state : own));
    }
    const auto [entry, added] = here.by_row.emplace(row, here.by_row.size());
    if (added) tree_.levels[level].insert(tree_.levels[level].end(), row.begin(), row.end());
    entries_ += added ? states_ : 0;
    effort_ += (states_ + 8) * (std::ssize(candidates) + 16);
    if (entries_ > max_entries || effort_ > max_effort)
      throw Error("its table is too intricate to compile. --backend reference can run it");
    return here.by_candidates[key] = entry->second;
  }

  struct Level {
    std::map<std::pair<i32, std::vector<u32>>, i32> by_candidates;
    std::map<std::vector<i32>, i32> by_row;
  };

  const TableRule& table_;
  int states_;
  /// For each transition, the level from which it accepts anything.
  std::vector<std::size_t> certain_from_;
  std::vector<Level> levels_;
  TreeRule tree_;
  i64 entries_ = 0;
  i64 effort_ = 0;
};

}  // namespace

TreeRule diagram_of(const TableRule& table, int states) { return DiagramBuilder(table, states).run(); }

}  // namespace biota::dsl::rules
