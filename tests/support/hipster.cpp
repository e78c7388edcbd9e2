#include "tests/support/hipster.hpp"

#include <fmt/format.h>

namespace biota::tests {

std::string Hipster::text() const {
  return fmt::format(
      "{}\ndimension({});\n{}\nstate {{ {} }}\n{}\nupdater {{ {} }}\nmapper {{ {} }}\ninitialiser first {{ {} }}\n",
      constants, dimension, neighbourhood, state, functions, updater, mapper, initialiser);
}

std::unique_ptr<host::model::Simulation> Hipster::start(const BackendCase& backend,
                                                        const host::model::Request& request) const {
  return host::automata::hipster_language().start(source(), request, backend.open());
}

std::vector<dsl::cell::Range> first_ranges(const Source& source, const dsl::hipster::Program& program, u64 seed) {
  host::automata::FirstCells cells(host::automata::Grid(program.shape), true);
  host::automata::Initialiser(source, program, {}, {}).run(cells, seed, {});
  return cells.ranges();
}

std::string field_of(host::model::Simulation& simulation, const std::string& name) {
  std::string json = exported(simulation, "dump", "dump.json");
  std::erase(json, '\n');
  const std::size_t start = json.find('"' + name + "\": ") + name.size() + 4;
  return json.substr(start, json.find("]]", start) + 2 - start);
}

}  // namespace biota::tests
