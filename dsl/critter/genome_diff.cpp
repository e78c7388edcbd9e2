#include "dsl/critter/genome_diff.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "dsl/critter/printer.hpp"
#include "kernels/critters/analysis.hpp"

namespace biota::dsl::critter {
namespace {

namespace k = kernels::critters;

/// A rule never fires if its condition is always false, or an earlier one always holds, or an earlier one is the same
/// and draws nothing.
std::vector<bool> dead_rules(const Node& program, Dialect dialect) {
  const std::vector<Gene> genes = flatten(program);
  std::vector<k::Note> notes(genes.size() + 1);
  const k::Analysis analysis(genes.data(), dialect, notes.data());
  std::vector<bool> dead;
  std::set<std::string> tested;
  bool is_reached = true;
  for (i32 rule = 1; rule < genes[0].size; rule = analysis.end_of(rule)) {
    const k::Note& condition = notes[rule + 1];
    const bool is_repeat =
        !condition.draws && !tested.insert(to_text(program.children[dead.size()].children[0], dialect)).second;
    dead.push_back(!is_reached || is_repeat || condition.is_always(false));
    is_reached = is_reached && !condition.is_always(true);
  }
  return dead;
}

std::vector<DiffLine> lines_of(const CritterFile& critter, char change, Dialect dialect) {
  std::vector<DiffLine> lines{{change, fmt::format("memsize: {}", critter.fixed[k::memsize_entry])},
                              {change, fmt::format("defense: {}", critter.fixed[k::defense_entry])},
                              {change, fmt::format("offense: {}", critter.fixed[k::offense_entry])}};
  for (const Node& rule : critter.rules->tree.children) lines.push_back({change, to_text(rule, dialect)});
  return lines;
}

/// By their longest common subsequence.
std::vector<DiffLine> merge(const std::vector<DiffLine>& earlier, const std::vector<DiffLine>& later) {
  // How many lines the two have in common, from each pair of places on.
  std::vector<std::vector<u16>> common(earlier.size() + 1, std::vector<u16>(later.size() + 1));
  for (std::size_t i = earlier.size(); i-- > 0;) {
    for (std::size_t j = later.size(); j-- > 0;)
      common[i][j] =
          earlier[i].text == later[j].text ? common[i + 1][j + 1] + 1 : std::max(common[i + 1][j], common[i][j + 1]);
  }
  std::vector<DiffLine> lines;
  for (std::size_t i = 0, j = 0; i < earlier.size() || j < later.size();) {
    if (i < earlier.size() && j < later.size() && earlier[i].text == later[j].text) {
      lines.emplace_back(later[j++]).change = ' ';
      ++i;
    } else if (j == later.size() || (i < earlier.size() && common[i + 1][j] >= common[i][j + 1])) {
      lines.push_back(earlier[i++]);
    } else {
      lines.push_back(later[j++]);
    }
  }
  return lines;
}

}  // namespace

std::vector<DiffLine> genome_diff(const CritterFile& earlier, const CritterFile& later, u64 fired, Dialect dialect) {
  std::vector<DiffLine> lines = lines_of(later, '+', dialect);
  const std::vector<bool> dead = dead_rules(later.rules->tree, dialect);
  for (i32 rule = 0; rule < std::ssize(dead); ++rule) {
    DiffLine::Use& use = lines[lines.size() - dead.size() + rule].use;
    if ((fired & k::rule_bit(rule)) == 0) use = DiffLine::Use::has_not_fired;
    if (dead[rule]) use = DiffLine::Use::never_fires;
  }
  return merge(lines_of(earlier, '-', dialect), lines);
}

std::string_view remark_on(DiffLine::Use use) {
  return use == DiffLine::Use::never_fires ? "never fires" : use == DiffLine::Use::has_not_fired ? "has not fired" : "";
}

}  // namespace biota::dsl::critter
