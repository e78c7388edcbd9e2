// Notices when an automaton returns to an earlier state, or on an unbounded plane to a moved copy of one.
#pragma once

#include <map>
#include <set>

#include "host/automata/engine.hpp"
#include "host/model/language.hpp"

namespace biota::host::automata {

class Stability {
 public:
  /// The directions in which the cells have no edge to meet, so that a moved copy of a state has the same future.
  struct Freedom {
    bool x;
    bool y;
    /// Whether the background is alive at odd steps, so that only steps of one parity can be alike.
    bool blinks;
  };

  explicit Stability(Freedom freedom) : freedom_(freedom) {}

  /// It must be told of every generation.
  void observe(u64 step, CellStore& store);
  /// After an edit, the past says nothing about the future.
  void forget() { *this = Stability(freedom_); }

  /// All that it has seen and concluded, as text that `recall` takes.
  std::string memory() const;
  void recall(const std::string& memory);

  bool is_stable() const { return period_ > 0; }
  /// `period` and `stable_since`, which are 0 and -1 until it is stable. With any freedom, also `dx` and `dy`: how
  /// far it moves in a period, with y downward as a pattern has it.
  std::vector<model::Statistic> outcome() const;
  /// A sentence.
  std::string verdict() const;

 private:
  /// The step, and the x and y of the corner of the bounds.
  using Sighting = std::tuple<u64, i64, i64>;

  u64 parity_of(u64 step) const { return freedom_.blinks ? step % 2 : 0; }
  void look_for_moved_copy(u64 step, CellStore& store, const LiveCells& live);

  Freedom freedom_;
  /// The step of each digest. With 128 bits, a false match is not to be expected in any number of runs.
  std::map<std::pair<u64, u64>, u64> seen_;
  /// The population, width and height that each state has had.
  std::set<std::array<i64, 3>> outlines_;
  /// By a digest of the cells within their bounds, which is the same wherever they have moved.
  std::map<std::string, Sighting> figures_;
  u64 period_ = 0;
  u64 since_ = 0;
  Corner displacement_;
  bool is_blank_ = false;
};

/// `--until-stable`.
model::OptionSpec stability_option();

}  // namespace biota::host::automata
