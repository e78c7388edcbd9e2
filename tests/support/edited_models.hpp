// A small model of each kind, with a change that can be made to it as it runs.
#pragma once

#include "host/live/commands.hpp"
#include "tests/support/environment.hpp"

namespace biota::tests {

struct EditedModel {
  std::string name;
  host::live::Recipe recipe;
  host::live::Command change;

  friend std::ostream& operator<<(std::ostream& out, const EditedModel& model) { return out << model.name; }
};

inline std::vector<EditedModel> edited_models() {
  namespace command = host::live::command;
  const fs::path examples = source_folder / "examples";
  const auto painting = [](const char* field, const char* value) {
    return command::Edit{"paint", {{"x", 5}, {"radius", 3}, {"values", {{field, value}}}}};
  };
  const auto setting = [](const char* name, const char* value) {
    return command::Set{{.settings = Settings{{name, value}}}};
  };
  return {{"random_automaton",
           {examples / "hipster/ising.hip", {}, {.settings = {{"width", "64"}, {"height", "48"}}}},
           painting("up", "true")},
          {"line", {examples / "hipster/elementary.hip"}, painting("on", "true")},
          {"lenia",
           {examples / "lenia/creatures.json", {}, {.options = {{"size", "64x64"}}}},
           command::Edit{"stamp", {{"x", 20}, {"y", 20}}}},
          {"pattern", {examples / "patterns/acorn.rle"}, painting("alive", "true")},
          {"bounded_pattern", {examples / "patterns/klein_trail.rle"}, painting("state", "1")},
          {"critters",
           {examples / "critters/meadow.world"},
           command::Edit{"place", {{"type", "critter"}, {"founder", 1}, {"count", 9}}}},
          {"simulanka", {examples / "simulanka/tutorial.sim"}, setting("elite", "3")},
          {"evolu",
           {examples / "evolu/lock.toml", {}, {.settings = {{"population", "64"}}}},
           setting("mutation_rate", "0.2")}};
}

}  // namespace biota::tests
