#include "viewer/panels/panel.hpp"

namespace biota::viewer {

std::unique_ptr<Panel> make_panel(std::string_view kind, PanelContext context) {
  if (kind == "hipster" || kind == "pattern") return make_automaton_panel(context);
  if (kind == "critters") return make_critter_panel(context);
  if (kind == "simulanka") return make_simulanka_panel(context);
  if (kind == "evolu") return make_evolu_panel(context);
  return std::make_unique<Panel>(context);
}

}  // namespace biota::viewer
