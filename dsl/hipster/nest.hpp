// Finds the loops of an initialiser whose passes can run in any order.
//
// A *nest* is one `for` loop, or one directly inside another, in which each pass works on a cell of its own and makes
// the same number of draws. The generator is counter-based, so a pass can work out which draws are its own. It then
// gets the very bits that it would get in turn.
#pragma once

#include <set>

#include "dsl/hipster/program.hpp"

namespace biota::dsl::hipster {

struct Nest {
  /// Null if there is just one loop. Before it, the outer one only declares variables.
  const For* inner = nullptr;
  /// Its first `cell`. Any other has the same coordinates.
  const AtCell* cell = nullptr;
  /// The loops whose variables those coordinates follow, one for one. Null for a coordinate that stays the same.
  const For* along_x = nullptr;
  const For* along_y = nullptr;
  /// In each pass.
  i64 draws = 0;
  /// The slots that it reads of variables outside it, and the fields that it reads or writes.
  std::set<int> captured;
  std::set<int> fields;
};

/// Nothing unless the loop is a nest.
std::optional<Nest> nest_of(const Program& program, const For& outer);

}  // namespace biota::dsl::hipster
