#include "viewer/panels/panel.hpp"

namespace biota::viewer {

std::unique_ptr<Panel> make_panel(std::string_view kind, Desk desk) {
  if (kind == "hipster" || kind == "pattern") return make_automaton_panel(desk);
  if (kind == "critters") return make_critter_panel(desk);
  if (kind == "simulanka") return make_simulanka_panel(desk);
  if (kind == "evolu") return make_evolu_panel(desk);
  return std::make_unique<Panel>(desk);
}

}  // namespace biota::viewer
