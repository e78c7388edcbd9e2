// The column beside the picture: the model's panel, its plots, what has been done to it, its seed and its output.
#pragma once

#include "viewer/panels/panel.hpp"
#include "viewer/ui/plot.hpp"

namespace biota::viewer {

class Side {
 public:
  /// True if the user asks for the model's options.
  bool show(const Area& area, Channel& channel, Panel& panel);

 private:
  void show_plots(Channel& channel, bool shared_scale);
  bool show_run(Channel& channel);
  void show_changes(Channel& channel);

  Question history_{0.15};
  Question log_{0.5};
  Question changes_;
  std::string seed_text_;
  std::optional<u64> seed_;
};

}  // namespace biota::viewer
