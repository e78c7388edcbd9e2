// Gates as kernel source, for kernels that read every input from memory.
#pragma once

#include <functional>

#include "dsl/cell/circuit.hpp"
#include "dsl/common/code_writer.hpp"

namespace biota::dsl::cell {

/// It writes a line for each gate at each place where that is wanted, once.
class GateEmitter {
 public:
  /// Gives an expression for a plane at an offset. It may write lines of its own first, and ask for other signals.
  using PlaneReader = std::function<std::string(int plane, Offset at)>;

  GateEmitter(CodeWriter& out, const Circuit& circuit, PlaneReader read)
      : out_(out), circuit_(circuit), read_(std::move(read)) {}

  /// Writes what the signal needs, and gives an expression for it.
  std::string word(Signal signal) { return (signal.inverted ? "~" : "") + name_of(signal.plain()); }

  /// What reads a stored plane, in every such kernel.
  static std::string stored(int plane, Offset at) { return fmt::format("cells.read({}, {}, {})", plane, at.x, at.y); }

 private:
  std::string name_of(Signal signal);

  CodeWriter& out_;
  const Circuit& circuit_;
  PlaneReader read_;
  std::map<Signal, std::string> names_;
};

}  // namespace biota::dsl::cell
