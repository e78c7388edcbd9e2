// Chooses a pattern's algorithm by measurement, for as long as it runs.
//
// Now and then another algorithm is given the pattern for a while, and keeps it if it is faster. Its generations count
// like any others. Each waits until the run is some times older before it is tried again, so trials take a bounded
// share of the time, and a pattern that has changed its nature is noticed.
#pragma once

#include <array>
#include <functional>
#include <optional>
#include <string_view>

namespace biota::host::patterns {

enum class Algorithm { dense, tiles, hashlife };

constexpr std::array<std::string_view, 3> algorithm_names{"dense", "tiles", "hashlife"};

class Race {
 public:
  /// What it needs to know of a challenger.
  struct Scout {
    /// The seconds that a change to it would take, or nothing if it is not worth a trial.
    std::function<std::optional<double>(Algorithm)> cost_of;
    /// Its rate on a copy of the cells, if it can be tried so. A trial that is lost costs HashLife more than its time,
    /// since what HashLife remembers is for the steps at which its leaps began.
    std::function<std::optional<double>(Algorithm)> rate_on_copy;
  };

  /// About how long the next lap should be.
  double lap_seconds() const;

  /// Takes a lap of the algorithm that has the pattern, and gives the one that should have it next. `generations_left`
  /// is what is known to be wanted after it, and `may_go_on` that more may be asked for then.
  Algorithm after_lap(Algorithm present, double generations, double seconds, double generations_left, bool may_go_on,
                      const Scout& scout);

  /// The change that it asked for has been made, and took that long.
  void note_change(double seconds);
  /// It has run out of memory, or cannot be made. It is not tried again.
  void rule_out(Algorithm algorithm);
  bool is_ruled_out(Algorithm algorithm) const;

  int trials() const { return trials_; }
  /// What changes and lost trials have cost.
  double seconds_lost() const { return lost_; }

 private:
  struct Trial {
    Algorithm incumbent;
    double rate_to_beat;
    double seconds_allowed;
    double seconds = 0;
    double generations = 0;
  };

  Algorithm judge(Algorithm challenger, bool has_rate);
  Algorithm challenge(Algorithm incumbent, double seconds_left, const Scout& scout);
  void note_loss(Algorithm loser, double share_of_winners_rate);
  bool is_speeding_up(Algorithm present) const;
  double& due(Algorithm algorithm) { return due_[static_cast<int>(algorithm)]; }

  double elapsed_ = 0;
  /// When each may next be tried.
  std::array<double, 3> due_{};
  std::optional<Trial> trial_;
  /// Laps are added up until they are long enough to give a rate, in generations a second.
  double window_seconds_ = 0;
  double window_generations_ = 0;
  double rate_ = 0;
  double earlier_rate_ = 0;
  int trials_ = 0;
  double lost_ = 0;
};

}  // namespace biota::host::patterns
