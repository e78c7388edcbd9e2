// The column beside the picture: the model's panel, its plots, its seed and what it has printed.
#pragma once

#include "viewer/panels/panel.hpp"
#include "viewer/ui/plot.hpp"

namespace biota::viewer {

class Side {
 public:
  void show(const Area& area, Channel& channel, Panel& panel);

 private:
  void show_plots(Channel& channel, bool shared_scale);
  void show_run(Channel& channel);

  Question history_{0.15};
  Question log_{0.5};
  std::string seed_text_;
  std::optional<u64> seed_;
};

}  // namespace biota::viewer
