#include "host/io/muller.hpp"

#include <fmt/format.h>

#include <set>

#include "host/io/svg.hpp"

namespace biota::host::io {
namespace {

constexpr int plot_width = 1200;
constexpr int plot_height = 520;
constexpr int side_margin = 48;

class Layering {
 public:
  explicit Layering(const MullerPlot& plot)
      : plot_(plot),
        children_(plot.bands.size() + 1),
        clades_(plot.bands.size() + 1, std::vector<f64>(plot.steps.size())) {
    for (std::size_t band = 0; band < root(); ++band)
      children_[plot.bands[band].parent < 0 ? root() : plot.bands[band].parent].push_back(band);
    add_up(root());
  }

  std::vector<MullerLayer> run() {
    lay_out(root(), std::vector<f64>(plot_.steps.size()));
    return std::move(layers_);
  }

 private:
  /// It stands for the whole population.
  std::size_t root() const { return plot_.bands.size(); }
  f64 own_count(std::size_t band, std::size_t at) const {
    return band == root() ? 0 : static_cast<f64>(plot_.bands[band].counts[at]);
  }

  void add_up(std::size_t band) {
    for (const std::size_t child : children_[band]) add_up(child);
    for (std::size_t at = 0; at < plot_.steps.size(); ++at) {
      clades_[band][at] = own_count(band, at);
      for (const std::size_t child : children_[band]) clades_[band][at] += clades_[child][at];
    }
  }

  /// A band's own members are shared equally among the gaps around its children. `bottom` is in head counts.
  void lay_out(std::size_t band, std::vector<f64> bottom) {
    if (band != root()) {
      MullerLayer& layer = layers_.emplace_back(MullerLayer{band});
      for (std::size_t at = 0; at < bottom.size(); ++at) {
        const f64 population = std::max(clades_[root()][at], 1.0);
        layer.low.push_back(bottom[at] / population);
        layer.high.push_back((bottom[at] + clades_[band][at]) / population);
      }
    }
    const auto gaps = static_cast<f64>(children_[band].size() + 1);
    for (const std::size_t child : children_[band]) {
      for (std::size_t at = 0; at < bottom.size(); ++at) bottom[at] += own_count(band, at) / gaps;
      lay_out(child, bottom);
      for (std::size_t at = 0; at < bottom.size(); ++at) bottom[at] += clades_[child][at];
    }
  }

  const MullerPlot& plot_;
  std::vector<std::vector<std::size_t>> children_;
  std::vector<std::vector<f64>> clades_;
  std::vector<MullerLayer> layers_;
};

Scale step_scale(const MullerPlot& plot) {
  const auto first = static_cast<f64>(plot.steps.front());
  return {side_margin, side_margin + plot_width, first, std::max(static_cast<f64>(plot.steps.back()), first + 1)};
}

std::vector<f64> whole_ticks(const Scale& scale) {
  std::vector<f64> ticks = scale.ticks();
  std::erase_if(ticks, [](f64 tick) { return tick != std::floor(tick); });
  return ticks;
}

std::string outline_of(const MullerPlot& plot, const MullerLayer& layer, const Scale& x, const Scale& y) {
  const auto is_open = [&](std::size_t at) { return at < plot.steps.size() && layer.high[at] > layer.low[at]; };
  std::string lower;
  std::string upper;
  for (std::size_t at = 0; at < plot.steps.size(); ++at) {
    if (!is_open(at - 1) && !is_open(at) && !is_open(at + 1)) continue;
    const f64 across = x.at(static_cast<f64>(plot.steps[at]));
    lower += fmt::format("{:.1f},{:.1f} ", across, y.at(layer.low[at]));
    upper.insert(0, fmt::format("{:.1f},{:.1f} ", across, y.at(layer.high[at])));
  }
  return lower + upper;
}

void fill(Image& image, int left, int top, int width, int height, u32 colour) {
  for (int y = std::max(top, 0); y < std::min(top + height, image.height); ++y) {
    for (int x = std::max(left, 0); x < std::min(left + width, image.width); ++x)
      image.pixels[static_cast<std::size_t>(y) * image.width + x] = 0xFF000000 | colour;
  }
}

void write_digits(Image& image, int middle, int top, std::string_view digits, u32 colour) {
  // Five rows of three dots, with a row in each octal digit from the top.
  constexpr u32 shapes[] = {075557, 026227, 071747, 071717, 055711, 074717, 074757, 071111, 075757, 075717};
  constexpr int dot = 2;
  int left = middle - static_cast<int>(digits.size()) * 2 * dot;
  for (const char digit : digits) {
    for (int bit = 0; bit < 15; ++bit) {
      if ((shapes[digit - '0'] >> (14 - bit) & 1) != 0)
        fill(image, left + bit % 3 * dot, top + bit / 3 * dot, dot, dot, colour);
    }
    left += 4 * dot;
  }
}

}  // namespace

std::vector<MullerLayer> layers_of(const MullerPlot& plot) { return Layering(plot).run(); }

std::string svg_of(std::string_view title, const MullerPlot& plot) {
  constexpr int legend_columns = 8;
  std::string body = text_at(side_margin, 30, R"(font-size="18" font-weight="bold")", title);
  std::set<std::string> named;
  f64 top = 40;
  for (const MullerPlot::Band& band : plot.bands) {
    const auto place = static_cast<int>(named.size()) % legend_columns;
    if (band.parent >= 0 || !named.insert(band.name).second) continue;
    const int left = side_margin + place * plot_width / legend_columns;
    top += place == 0 ? 20 : 0;
    body += fmt::format("<rect x=\"{}\" y=\"{}\" width=\"12\" height=\"12\" fill=\"#{:06X}\"/>\n", left, top - 18,
                        band.colour) +
            text_at(left + 18, top - 8, "", band.name);
  }
  const Scale x = step_scale(plot);
  const Scale y{top + 4 + plot_height, top + 4, 0, 1};
  for (const MullerLayer& layer : layers_of(plot))
    body += fmt::format("<polygon points=\"{}\" fill=\"#{:06X}\"/>\n", outline_of(plot, layer, x, y),
                        plot.bands[layer.band].colour);
  for (const int percent : {0, 25, 50, 75, 100})
    body += text_at(x.start - 6, y.at(percent / 100.0) + 4, R"(text-anchor="end")", fmt::format("{}%", percent));
  for (const f64 tick : whole_ticks(x)) {
    body += fmt::format("<path d=\"M{:.1f} {:.1f}v5\" stroke=\"#555\"/>\n", x.at(tick), y.start) +
            text_at(x.at(tick), y.start + 19, R"(text-anchor="middle")", fmt::format("{:.0f}", tick));
  }
  body += text_at((x.start + x.end) / 2, y.start + 39, R"(text-anchor="middle")", "step");
  return svg_document(x.end + side_margin, y.start + 52, body);
}

Image image_of(const MullerPlot& plot) {
  constexpr int top = 20;
  constexpr u32 ink = 0x444444;
  Image image = Image::filled(plot_width + 2 * side_margin, top + plot_height + 36, 0xFFFFFFFF);
  const Scale x = step_scale(plot);
  const std::vector<MullerLayer> layers = layers_of(plot);
  std::size_t before = 0;
  for (int column = 0; column < plot_width; ++column) {
    const f64 step = x.low + (column + 0.5) / plot_width * (x.high - x.low);
    while (before + 2 < plot.steps.size() && static_cast<f64>(plot.steps[before + 1]) < step) ++before;
    const std::size_t after = std::min(before + 1, plot.steps.size() - 1);
    const f64 along = (step - static_cast<f64>(plot.steps[before])) /
                      std::max(static_cast<f64>(plot.steps[after] - plot.steps[before]), 1.0);
    const auto row_of = [&](const std::vector<f64>& edge) {
      return top + static_cast<int>(std::lround((1 - std::lerp(edge[before], edge[after], along)) * plot_height));
    };
    for (const MullerLayer& layer : layers)
      fill(image, side_margin + column, row_of(layer.high), 1, row_of(layer.low) - row_of(layer.high),
           plot.bands[layer.band].colour);
  }
  for (const f64 tick : whole_ticks(x)) {
    fill(image, static_cast<int>(x.at(tick)), top + plot_height, 1, 6, ink);
    write_digits(image, static_cast<int>(x.at(tick)), top + plot_height + 11, fmt::format("{:.0f}", tick), ink);
  }
  return image;
}

}  // namespace biota::host::io
