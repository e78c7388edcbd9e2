#include "host/io/chart.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/io/svg.hpp"

namespace biota::host::io {
namespace {

constexpr f64 chart_width = 480;
constexpr f64 chart_height = 330;
constexpr std::size_t most_named_lines = 24;

/// Okabe and Ito's, which people of any colour vision can tell apart.
constexpr std::string_view line_colours[] = {"#0072B2", "#D55E00", "#009E73", "#CC79A7",
                                             "#E69F00", "#56B4E9", "#555555"};

std::string_view colour_of(std::size_t line) { return line_colours[line % std::size(line_colours)]; }

std::string line_of(const Chart::Line& line, const Scale& x, const Scale& y, std::string_view colour, bool is_joined) {
  std::string middle;
  std::string upper;
  std::string lower;
  std::string marks;
  for (const Chart::Point& point : line.points) {
    const auto place = [&](f64 value) { return fmt::format("{:.1f},{:.1f} ", x.at(point.x), y.at(value)); };
    middle += place(point.y);
    upper += place(point.y + point.spread);
    lower.insert(0, place(point.y - point.spread));
    if (!is_joined && point.spread > 0)
      marks += fmt::format("<polyline points=\"{}{}\" stroke=\"{}\"/>\n", place(point.y - point.spread),
                           place(point.y + point.spread), colour);
    if (!is_joined || line.points.size() <= 60)
      marks += fmt::format("<circle cx=\"{:.1f}\" cy=\"{:.1f}\" r=\"{}\" fill=\"{}\"/>\n", x.at(point.x), y.at(point.y),
                           line.points.size() > 200 ? 1.2 : 2.8, colour);
  }
  if (!is_joined) return marks;
  return fmt::format(
             "<polygon points=\"{0}{1}\" fill=\"{3}\" opacity=\"0.15\"/>\n<polyline points=\"{2}\" fill=\"none\" "
             "stroke=\"{3}\" stroke-width=\"1.8\"/>\n",
             upper, lower, middle, colour) +
         marks;
}

std::string chart_at(Chart chart, f64 left, f64 top) {
  Scale x{left + 76, left + chart_width - 16};
  Scale y{top + chart_height - 56, top + 28};
  for (Chart::Line& line : chart.lines) {
    std::erase_if(line.points,
                  [](const Chart::Point& point) { return !std::isfinite(point.x + point.y + point.spread); });
    std::stable_sort(line.points.begin(), line.points.end(),
                     [](const Chart::Point& a, const Chart::Point& b) { return a.x < b.x; });
    for (const Chart::Point& point : line.points) {
      x.include(point.x);
      y.include(point.y - point.spread);
      y.include(point.y + point.spread);
    }
  }
  x.pad(chart.categories.empty() ? 0.03 : 0.5 / static_cast<f64>(chart.categories.size()));
  y.pad(0.05);

  std::string svg = text_at(x.start, top + 16, R"(font-weight="bold" font-size="14")", chart.y_name);
  for (const f64 tick : y.ticks()) {
    svg += fmt::format("<path d=\"M{:.1f} {:.1f}H{:.1f}\" stroke=\"#E2E5E9\"/>\n", x.start, y.at(tick), x.end);
    svg += text_at(x.start - 8, y.at(tick) + 4, R"(text-anchor="end")", fmt::format("{:.7g}", tick));
  }
  const auto label = [&](f64 tick, std::string_view text) {
    svg += fmt::format("<path d=\"M{:.1f} {:.1f}v5\" stroke=\"#555\"/>\n", x.at(tick), y.start) +
           text_at(x.at(tick), y.start + 19, R"(text-anchor="middle")", text);
  };
  for (const f64 tick : chart.categories.empty() ? x.ticks() : std::vector<f64>())
    label(tick, fmt::format("{:.7g}", tick));
  for (std::size_t i = 0; i < chart.categories.size(); i += chart.categories.size() / 7 + 1)
    label(static_cast<f64>(i), chart.categories[i]);
  svg += fmt::format("<path d=\"M{:.1f} {:.1f}H{:.1f}\" stroke=\"#555\"/>\n", x.start, y.start, x.end);
  svg += text_at((x.start + x.end) / 2, y.start + 39, R"(text-anchor="middle")", chart.x_name);
  for (std::size_t i = 0; i < chart.lines.size(); ++i)
    svg += line_of(chart.lines[i], x, y, colour_of(i), chart.lines[i].is_joined && chart.categories.empty());
  return svg;
}

}  // namespace

std::string svg_of(std::string_view title, std::string_view caption, const std::vector<Chart>& charts) {
  const std::size_t columns = charts.size() > 4 ? 3 : charts.size() > 1 ? 2 : 1;
  std::string body =
      text_at(20, 30, R"(font-size="18" font-weight="bold")", title) + text_at(20, 50, R"(fill="#667")", caption);
  f64 top = 60;
  const std::size_t named =
      charts.empty() || charts[0].lines.size() < 2 ? 0 : std::min(charts[0].lines.size(), most_named_lines);
  for (std::size_t i = 0; i < named; ++i) {
    const f64 x = 20 + static_cast<f64>(i % (2 * columns)) * (chart_width - 20) / 2;
    top += i % (2 * columns) == 0 ? 18 : 0;
    body +=
        fmt::format("<rect x=\"{}\" y=\"{}\" width=\"14\" height=\"4\" fill=\"{}\"/>\n", x, top - 12, colour_of(i)) +
        text_at(x + 20, top - 6, "", charts[0].lines[i].name);
  }
  for (std::size_t i = 0; i < charts.size(); ++i) {
    body += chart_at(charts[i], static_cast<f64>(i % columns) * chart_width, top);
    top += (i + 1) % columns == 0 || i + 1 == charts.size() ? chart_height : 0;
  }
  return svg_document(static_cast<f64>(columns) * chart_width, top, body);
}

}  // namespace biota::host::io
