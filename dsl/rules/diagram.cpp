#include "dsl/rules/diagram.hpp"

#include <map>
#include <numeric>

#include "base/error.hpp"

namespace biota::dsl::rules {
namespace {

struct Limits {
  i64 entries;
  i64 effort;
};

constexpr Limits for_whole{1 << 20, 200'000'000};
constexpr Limits for_part{1 << 16, 20'000'000};
constexpr std::size_t most_parts = 256;

/// A node stands for the transitions that still match after the inputs above it. Equal nodes are one.
class DiagramBuilder {
 public:
  DiagramBuilder(const TableRule& table, int states, bool is_partial)
      : table_(table),
        states_(states),
        is_partial_(is_partial),
        limits_(is_partial ? for_part : for_whole),
        levels_(table.inputs.size()),
        tree_{table.inputs, {}} {
    tree_.levels.resize(levels_.size());
    for (const TableRule::Transition& transition : table.transitions) {
      std::size_t level = levels_.size();
      while (level > 0 && static_cast<int>(table.sets[transition.accepted[level - 1]].count()) == states) --level;
      certain_from_.push_back(level);
    }
  }

  /// Of the transitions `first` to `end` - 1.
  std::optional<TreeRule> run(std::size_t first, std::size_t end) {
    std::vector<u32> all(end - first);
    std::iota(all.begin(), all.end(), first);
    node(0, all, states_);
    return is_too_large() ? std::nullopt : std::optional(std::move(tree_));
  }

 private:
  bool is_too_large() const { return entries_ > limits_.entries || effort_ > limits_.effort; }

  /// `own` is the result if no transition matches, which in a whole diagram is the cell's state.
  i32 node(std::size_t level, const std::vector<u32>& candidates, i32 own) {
    if (level == levels_.size()) return candidates.empty() ? own : table_.transitions[candidates[0]].result;
    if (is_too_large()) return 0;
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
      row.push_back(node(level + 1, matching, level == 0 && !is_partial_ ? state : own));
    }
    const auto [entry, added] = here.by_row.emplace(row, here.by_row.size());
    if (added) tree_.levels[level].insert(tree_.levels[level].end(), row.begin(), row.end());
    entries_ += added ? states_ : 0;
    effort_ += (states_ + 8) * (std::ssize(candidates) + 16);
    return here.by_candidates[key] = entry->second;
  }

  struct Level {
    std::map<std::pair<i32, std::vector<u32>>, i32> by_candidates;
    std::map<std::vector<i32>, i32> by_row;
  };

  const TableRule& table_;
  int states_;
  bool is_partial_;
  Limits limits_;
  /// For each transition, the level from which it accepts anything.
  std::vector<std::size_t> certain_from_;
  std::vector<Level> levels_;
  TreeRule tree_;
  i64 entries_ = 0;
  i64 effort_ = 0;
};

void add_parts(const TableRule& table, int states, std::size_t first, std::size_t end, std::vector<TreeRule>& parts) {
  if (parts.size() >= most_parts) throw Error("its table is too intricate to compile. --backend reference can run it");
  if (std::optional<TreeRule> part = DiagramBuilder(table, states, true).run(first, end))
    return parts.push_back(std::move(*part));
  add_parts(table, states, first, (first + end) / 2, parts);
  add_parts(table, states, (first + end) / 2, end, parts);
}

}  // namespace

std::optional<TreeRule> diagram_of(const TableRule& table, int states) {
  return DiagramBuilder(table, states, false).run(0, table.transitions.size());
}

std::vector<TreeRule> partial_diagrams_of(const TableRule& table, int states) {
  std::vector<TreeRule> parts;
  add_parts(table, states, 0, table.transitions.size(), parts);
  return parts;
}

}  // namespace biota::dsl::rules
