// The first generation of a Hipster program.
#pragma once

#include "host/automata/initialise.hpp"
#include "host/model/language.hpp"

namespace biota::host::automata {

/// Refuses at once a grid that no layout could fit, before time goes into initialising it.
void require_room(Shape shape, const device::Backend& backend);

/// As much of the grid as this process holds.
Grid grid_for(const Shape& shape, const device::Backend& backend);

/// A back end on which only serial code is compiled. It does not own `host`, which may be null.
device::Backend only_host(device::Device* host);

/// Each rank makes its own rows of a nest. It runs all the rest of the initialiser, and keeps its own rows of that.
FirstCells first_generation(const Source& source, const dsl::hipster::Program& program, const model::Request& request,
                            const device::Backend& backend);

/// Makes the first generation of one seed after another.
class SeedInitialiser {
 public:
  SeedInitialiser(Source source, dsl::hipster::Program program, const model::Request& request, device::Device* host);

  const dsl::hipster::Program& program() const { return program_; }
  /// As LaneSetting::fill.
  std::vector<dsl::cell::Range> fill(u64 seed, std::span<u8> rows);

 private:
  Source source_;
  dsl::hipster::Program program_;
  Initialiser initialiser_;
  std::optional<FirstCells> cells_;
};

}  // namespace biota::host::automata
