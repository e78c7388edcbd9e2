#include "viewer/panels/panel.hpp"

namespace biota::viewer {

std::unique_ptr<Panel> make_panel(std::string_view kind, PanelContext context) {
  for (const auto make : {make_automaton_panel, make_critter_panel, make_simulanka_panel, make_evolu_panel}) {
    if (std::unique_ptr<Panel> panel = make(kind, context)) return panel;
  }
  return std::make_unique<Panel>(context);
}

}  // namespace biota::viewer
