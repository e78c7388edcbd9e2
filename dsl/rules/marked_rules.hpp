// [R]History and [R]Super, which run a rule of two states in many colours, so that cells can be marked and followed.
//
// A cell in an odd state is alive. In both, 1 leaves a trail of 2; 3 and 4 are one mark, alive and dead, and 5 joins
// them once it has died; and 6 is a wall, which kills the cells beside it. Super adds the mark 7 and 8, the trails 9
// and 10 and 11 and 12, live colours from 13 that leave no trail, and dead labels from 14.
#pragma once

#include "dsl/rules/rule.hpp"

namespace biota::dsl::rules {

/// Sets of states, as a bit for each.
namespace marks {

constexpr i32 of(std::initializer_list<int> states) {
  i32 set = 0;
  for (const int state : states) set |= 1 << state;
  return set;
}

constexpr i32 wall = 6;
constexpr i32 first_without_trail = 13;
constexpr i32 with_own_trail = of({9, 11});
constexpr i32 without_trail = of({13, 15, 17, 19, 21, 23, 25});
/// The colours that a newborn cell can inherit.
constexpr i32 colours = with_own_trail | without_trail;
constexpr i32 alive = of({1, 3, 5, 7}) | colours;

/// A dead label that turns to another state when a neighbour is in one of some states.
struct LabelChange {
  i32 from;
  i32 beside;
  i32 to;
};

constexpr i32 vanishing_label = 14;
constexpr LabelChange label_changes[] = {{16, alive | of({14}), 14},
                                         {18, of({22}), 22},
                                         {20, of({18}), 18},
                                         {22, of({20}), 20},
                                         {24, alive | of({14, 18}), 18}};

}  // namespace marks

/// "History" or "Super", if the lower-case text ends so. Otherwise it is empty.
std::string_view marking_suffix(std::string_view text);

/// Throws an Error with the cause alone, unless the rule is one that can be marked.
Rule with_marks(const Rule& plain, std::string_view suffix);

}  // namespace biota::dsl::rules
