// The selected critter: what it is and does, following it, and taking control of it.
#pragma once

#include "dsl/critter/places.hpp"
#include "viewer/panels/panel.hpp"

namespace biota::viewer {

/// The hex at the `col` and `row` of `place`, in the window.
void outline_hex(ImDrawList& overlay, const View& view, const Json& place, kernels::critters::Dialect dialect,
                 ImU32 colour);

class CritterCard {
 public:
  CritterCard(Channel& channel, View& view) : channel_(channel), view_(view) {}

  void select(std::optional<u64> id);
  const std::optional<u64>& selected() const { return id_; }

  /// Once a frame. `look` gives the colouring.
  void update(Json look, kernels::critters::Dialect dialect, ImDrawList& overlay);
  void show();
  std::vector<Shortcut> shortcuts();

 private:
  bool is_controlled() const { return !critter_.is_null() && !dead_ && critter_.at("controlled"); }
  void toggle_control();
  /// While the world is paused, the action is taken at once, as a step.
  void act(const std::string& action);
  void show_actions();
  void show_memory() const;
  void show_rules() const;
  void show_changes();

  Channel& channel_;
  View& view_;
  std::optional<u64> id_;
  Question question_;
  /// As it was last seen alive.
  Json critter_;
  bool dead_ = false;
  bool following_ = false;
  int argument_ = 50;
  kernels::critters::Dialect dialect_;
  /// Its rules, or their changes since its founder.
  int page_ = 0;
  Question genome_;
  /// The answer visits every critter, so it is of the moment at which the page was opened.
  u64 genome_version_ = 0;
};

}  // namespace biota::viewer
