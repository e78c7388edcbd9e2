// What an automaton is painted with: a state from its palette, from a cell, or typed.
#pragma once

#include "viewer/panels/panel.hpp"

namespace biota::viewer {

class Brush {  // NOLINT(bugprone-exception-escape): a null Json cannot throw.
 public:
  /// In each frame in which it may paint. False until it has values, which at first are those of cells in the model.
  bool prepare(Channel& channel, const Json& fields);
  /// Has the cells searched again for the states that they are in.
  void renew_palette() { palette_.renew(); }
  /// From an answer with the "values" and the "colour" of a state.
  void take(const Json& state);

  int radius() const { return radius_; }
  std::optional<ImU32> colour() const { return colour_; }
  /// As the edit "paint" takes them.
  Json values(const Json& fields) const;

  void show_radius();
  void show_states(const Json& fields);

 private:
  bool show_chip(const Json& state, const Json& fields) const;

  int radius_ = 0;
  /// For each field.
  std::vector<std::string> inks_;
  std::optional<ImU32> colour_;
  /// The names of the fields that the inks are for.
  std::vector<std::string> names_;
  Question palette_;
  Json states_;
};

}  // namespace biota::viewer
