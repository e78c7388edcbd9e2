// Puts the cells of files on a grid.
#pragma once

#include "dsl/rules/pattern.hpp"
#include "host/automata/engine.hpp"
#include "host/automata/grid.hpp"
#include "host/io/array.hpp"
#include "host/model/language.hpp"

namespace biota::host::automata {

/// A file's y runs downward from 0, and the model's upward from -1, so that both start at the origin.
inline Box upright(const Box& box) { return {box.x0, -box.y1, box.x1, -box.y0}; }

/// The live cells, with the middle of the pattern's frame at `centre`. Throws an Error if the field cannot hold one of
/// the states.
std::vector<Stroke> strokes_of(const dsl::rules::Pattern& pattern, Corner centre, const Shape& shape, int field);

/// `--pattern`, `--pattern-field` and `--pattern-at`.
std::vector<model::OptionSpec> placing_options();

/// The cells that those options ask for, read and checked.
class Placing {
 public:
  /// Throws an Error if a file is faulty, or does not suit the fields.
  Placing(const model::Request& request, const Shape& shape);

  /// Throws an Error if a file does not fit, or has a value that its field cannot hold.
  void apply(Grid& grid) const;

 private:
  /// What one field takes from one file: an array, or else a pattern.
  struct Layer {
    std::string file;
    int field = 0;
    /// Where its middle goes, if not in the middle of the grid.
    std::optional<Corner> centre;
    std::optional<io::Array> array;
    bool is_top_first = true;
    dsl::rules::Pattern pattern;
  };

  void add(Layer layer, const Shape& shape, const WarningSink& warn);
  static void place_array(const Layer& layer, Corner centre, Grid& grid);
  static void place_pattern(const Layer& layer, Corner centre, Grid& grid);

  std::vector<Layer> layers_;
};

}  // namespace biota::host::automata
