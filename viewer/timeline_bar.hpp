// The bar under the picture, on which a run is rewound, and changes are undone and redone.
#pragma once

#include "viewer/panels/panel.hpp"

namespace biota::viewer {

class TimelineBar {
 public:
  explicit TimelineBar(Channel& channel) : channel_(channel) {}

  /// Whether the session keeps a history.
  bool is_wanted() const { return !channel_.status().past.first_step.empty(); }
  void show(const Area& area);
  std::vector<Shortcut> shortcuts();
  void undo();

 private:
  BigInt first() const;
  BigInt last() const;
  /// Where the model is, or is about to be.
  BigInt present() const;
  BigInt step_at(f64 share) const;
  f64 share_of(f64 step) const;

  void redo();
  /// A drag asks for more steps than the model can go to, so only the latest is kept while one is under way.
  void go_to(const BigInt& step);
  void show_track(float width);

  Channel& channel_;
  Question changes_;
  std::optional<BigInt> sent_;
  std::optional<BigInt> waiting_;
  /// The step at the pointer while the track is held.
  std::optional<BigInt> held_at_;
};

}  // namespace biota::viewer
