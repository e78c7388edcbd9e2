// Hipster programs in tests.
#pragma once

#include "host/automata/hipster_language.hpp"
#include "host/automata/initialise.hpp"
#include "tests/support/backends.hpp"

namespace biota::tests {

constexpr std::string_view moore =
    "neighbourhood N = [0,1], NE = [1,1], E = [1,0], SE = [1,-1], S = [0,-1], SW = [-1,-1], W = [-1,0], NW = [-1,1];\n";

/// A whole program with a part for each that a test leaves out.
struct Hipster {
  std::string constants;
  std::string dimension = "4 cyclic, 3";
  std::string neighbourhood = std::string(moore);
  std::string state = "boolean b; int i; float f; neighbour n;";
  std::string functions;
  std::string updater;
  std::string mapper = "return(0);";
  std::string initialiser;

  std::string text() const;
  Source source() const { return {"test.hip", text()}; }
  std::unique_ptr<host::model::Simulation> start(const BackendCase& backend,
                                                 const host::model::Request& request = {}) const;
};

/// What the first initialiser leaves in each field.
std::vector<dsl::cell::Range> first_ranges(const Source& source, const dsl::hipster::Program& program, u64 seed = 0);

/// A field of `--dump FILE.json`, without its line ends: "[[0,1],[1,0]]", from y = 0.
std::string field_of(host::model::Simulation& simulation, const std::string& name);

}  // namespace biota::tests
