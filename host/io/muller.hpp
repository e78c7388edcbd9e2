// Muller plots, which show the shares of a population that its lineages have had. Each is a band that opens inside its
// parent's, so a band with all that lies within it is a clade.
#pragma once

#include <string>
#include <vector>

#include "host/io/image.hpp"

namespace biota::host::io {

struct MullerPlot {
  struct Band {
    /// Its place among the bands, or -1.
    i32 parent = -1;
    /// 0xRRGGBB.
    u32 colour = 0;
    std::string name;
    /// For each step: its members, without those of the bands within it.
    std::vector<u64> counts;
  };

  std::vector<u64> steps;
  std::vector<Band> bands;
};

/// A clade's edges at each step, as shares of the population from the bottom.
struct MullerLayer {
  std::size_t band = 0;
  std::vector<f64> low;
  std::vector<f64> high;
};

/// In the order in which to paint them, each over its parent.
std::vector<MullerLayer> layers_of(const MullerPlot& plot);

/// The names of the bands without a parent are the legend.
std::string svg_of(std::string_view title, const MullerPlot& plot);
/// It has the steps along the bottom, and no other text.
Image image_of(const MullerPlot& plot);

}  // namespace biota::host::io
