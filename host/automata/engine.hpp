// What holds an automaton's cells and advances them: the reference, or compiled kernels on a device.
#pragma once

#include <functional>

#include "host/automata/row_format.hpp"
#include "host/model/simulation.hpp"

namespace biota::host::automata {

/// Receives a row in RowFormat.
using RowVisitor = std::function<void(i64 y, std::span<const u8> row)>;

class Engine {
 public:
  virtual ~Engine() = default;

  virtual const Shape& shape() const = 0;
  virtual std::string description() const = 0;
  virtual u64 stride() const = 0;

  /// `step` is the number of the generation that it holds.
  virtual void advance(u64 step, u64 generations) = 0;

  /// In the order of kernels/ordered_sum.hpp, with each row a list of its own.
  virtual std::variant<i64, f64> sum(int field) = 0;
  virtual io::Image render(const kernels::Viewport& viewport, u64 step) = 0;

  /// The rows `first` to `end` - 1, upward. The rim's rows may be among them.
  virtual void visit_rows(i64 first, i64 end, const RowVisitor& visit) = 0;
};

}  // namespace biota::host::automata
