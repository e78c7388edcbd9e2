#include "host/search/picture.hpp"

#include <algorithm>
#include <mutex>

#include "host/io/drawing.hpp"
#include "host/io/svg.hpp"
#include "host/run/picture_recorders.hpp"

namespace biota::host::search {
namespace {

constexpr u32 paper = 0xFFFFFFFF;
constexpr u32 ink = 0xFF22262C;
constexpr u32 faint = 0xFFE9EBEE;
constexpr u32 muted = 0xFF8A94A3;
constexpr u32 accent = 0xFFF08C00;

int width_of(std::string_view text) { return static_cast<int>(text.size()) * io::letter_width; }

/// A picture with two lines of title, and a plot between labelled axes.
class Sheet {
 public:
  Sheet(int width, int height, const std::string& title, const std::string& caption)
      : plot{left_margin, top_margin, width, height},
        image(io::Image::filled(left_margin + std::max({width, width_of(title), width_of(caption)}) + right_margin,
                                top_margin + height + bottom_margin, paper)) {
    io::draw_text(image, plot.left, 16, title, ink);
    io::draw_text(image, plot.left, 42, caption, muted);
  }

  io::Scale across(f64 low, f64 high) const { return {f64(plot.left), f64(plot.left + plot.width), low, high}; }
  io::Scale upward(f64 low, f64 high) const { return {f64(plot.top + plot.height), f64(plot.top), low, high}; }

  void label_across(const io::Scale& scale, std::string_view name) {
    const int bottom = plot.top + plot.height;
    for (const f64 tick : scale.ticks()) {
      const std::string text = fmt::format("{:.6g}", tick);
      const auto x = static_cast<int>(scale.at(tick));
      io::fill(image, {x - 1, bottom, 2, tick_length}, ink);
      io::draw_text(image, x - width_of(text) / 2, bottom + 2 * tick_length, text, ink);
    }
    io::draw_text(image, plot.left + std::max(plot.width - width_of(name), 0) / 2, bottom + 42, name, ink);
  }

  void label_upward(const io::Scale& scale, std::string_view name) {
    for (const f64 tick : scale.ticks()) {
      const std::string text = fmt::format("{:.6g}", tick);
      const auto y = static_cast<int>(scale.at(tick));
      io::fill(image, {plot.left - tick_length, y - 1, tick_length, 2}, ink);
      io::draw_text(image, plot.left - 2 * tick_length - width_of(text), y - io::letter_height / 2, text, ink);
    }
    io::draw_text(image, 10, plot.top + (plot.height + std::min(width_of(name), plot.height)) / 2, name, ink, true);
  }

  io::Rectangle plot;
  io::Image image;

 private:
  static constexpr int left_margin = 144;
  static constexpr int right_margin = 48;
  static constexpr int top_margin = 76;
  static constexpr int bottom_margin = 72;
  static constexpr int tick_length = 6;
};

std::string title_of(const Search& search) {
  // It sets the picture's least width.
  constexpr std::size_t longest_goal = 60;
  const Problem& problem = search.problem();
  const Trial* best = search.archive().best();
  const std::string& goal = problem.goal().text();
  return fmt::format("{} {}{}: {:.6g} after {} evaluations", problem.is_minimised() ? "least" : "most",
                     goal.substr(0, longest_goal), goal.size() > longest_goal ? "..." : "",
                     best != nullptr ? best->score : kernels::not_a_number(), search.evaluations());
}

io::Image progress_of(const Search& search) {
  Sheet sheet(880, 480, title_of(search), "line: the best so far. dots: the median of each round");
  io::Scale scores = sheet.upward(INFINITY, -INFINITY);
  const auto is_moderate = [](f64 score) { return std::fabs(score) < std::numeric_limits<f32>::max(); };
  std::vector<f64> medians;
  for (const Milestone& milestone : search.history()) {
    if (is_moderate(milestone.best)) scores.include(milestone.best);
    if (is_moderate(milestone.median)) medians.push_back(milestone.median);
  }
  // The worst rounds would flatten all the rest, so the scale leaves out a tenth of them at each end.
  std::ranges::sort(medians);
  for (std::size_t i = medians.size() / 10; i < medians.size() - medians.size() / 10; ++i) scores.include(medians[i]);
  scores.pad(0.04);
  const io::Scale time = sheet.across(0, static_cast<f64>(search.evaluations()));
  for (const f64 tick : scores.ticks())
    io::fill(sheet.image, {sheet.plot.left, static_cast<int>(scores.at(tick)), sheet.plot.width, 1}, faint);
  io::draw_frame(sheet.image, sheet.plot, 1, muted);
  sheet.label_across(time, "evaluations");
  sheet.label_upward(scores, "score");

  const auto height_of = [&](f64 score) {
    return static_cast<int>(scores.at(std::clamp(score, scores.low, scores.high)));
  };
  std::optional<std::pair<int, int>> last;
  for (const Milestone& milestone : search.history()) {
    const auto x = static_cast<int>(time.at(static_cast<f64>(milestone.evaluations)));
    if (milestone.median >= scores.low && milestone.median <= scores.high)
      io::fill(sheet.image, {x - 2, height_of(milestone.median) - 2, 4, 4}, muted);
    const int y = height_of(milestone.best);
    const auto [last_x, last_y] = last.value_or(std::pair(x, y));
    io::fill(sheet.image, {last_x - 1, last_y - 1, x - last_x + 3, 3}, accent);
    io::fill(sheet.image, {x - 1, std::min(y, last_y) - 1, 3, std::abs(y - last_y) + 3}, accent);
    last = {x, y};
  }
  return std::move(sheet.image);
}

class Mosaic {
 public:
  explicit Mosaic(const Search& search)
      : search_(search),
        axes_(search.archive().axes()),
        columns_(static_cast<int>(axes_[0].bins)),
        rows_(axes_.size() > 1 ? static_cast<int>(axes_[1].bins) : 1),
        side_(std::clamp(1300 / std::max(columns_, rows_), 3, 194)),
        sheet_(
            columns_ * side_, rows_ * side_, title_of(search),
            fmt::format("{} of {} bins. a longer bar is a better rank", search.archive().filled(), columns_ * rows_)) {
    for (int row = 0; row < rows_; ++row) {
      for (int column = 0; column < columns_; ++column) io::fill(sheet_.image, tile_at(column, row), faint);
    }
    sheet_.label_across(sheet_.across(axes_[0].low, axes_[0].high), axes_[0].expression.text());
    if (axes_.size() > 1) sheet_.label_upward(sheet_.upward(axes_[1].low, axes_[1].high), axes_[1].expression.text());
  }

  std::optional<io::Image> draw(const sweep::Machines& machines, const std::function<bool()>& carry_on) {
    const std::vector<const Trial*> ranked = search_.archive().best_first();
    if (ranked.empty()) return std::move(sheet_.image);
    std::vector<std::vector<std::string>> settings;
    for (const Trial* trial : ranked) settings.push_back(trial->values);
    sweep::Sweep replays = search_.problem().sweep_of(settings).with_first_seed();
    std::mutex mutex;
    const auto recorders = [&](u64 rank, model::Simulation& simulation, u64 steps) {
      const auto take = [&, rank](const io::Image& picture) {
        const std::lock_guard lock(mutex);
        add_tile(*ranked[rank], picture, 1 - static_cast<f64>(rank) / static_cast<f64>(ranked.size()));
      };
      constexpr int longest_side = 512;
      std::vector<std::unique_ptr<run::Recorder>> all;
      all.push_back(run::image_recorder(take, run::Camera(simulation.canvas(), {std::nullopt, longest_side}), steps));
      return all;
    };
    replays.record(recorders, "");
    sweep::Journal journal(std::nullopt, replays, false);
    lead_campaign(replays, journal, {machines.options}, [&](const sweep::Effort& /*effort*/) { return carry_on(); });
    return journal.count() == replays.size() ? std::optional(std::move(sheet_.image)) : std::nullopt;
  }

 private:
  io::Rectangle tile_at(i64 column, i64 row) const {
    const int gap = side_ > 8 ? 2 : 0;
    return {sheet_.plot.left + static_cast<int>(column) * side_ + gap / 2,
            sheet_.plot.top + (rows_ - 1 - static_cast<int>(row)) * side_ + gap / 2, side_ - gap, side_ - gap};
  }

  /// `standing` is 1 for the best, and near 0 for the worst.
  void add_tile(const Trial& trial, const io::Image& picture, f64 standing) {
    const io::Rectangle tile =
        tile_at(axes_[0].bin_of(trial.place[0]), axes_.size() > 1 ? axes_[1].bin_of(trial.place[1]) : 0);
    const int thickness = side_ / 24;
    io::draw_picture(sheet_.image, tile, picture);
    io::fill(sheet_.image,
             {tile.left, tile.top + tile.height - thickness, static_cast<int>(standing * tile.width), thickness},
             accent);
    if (standing == 1) io::draw_frame(sheet_.image, tile, std::max(thickness, 1), accent);
  }

  const Search& search_;
  const std::vector<Axis>& axes_;
  int columns_;
  int rows_;
  /// Of a tile, with its gap.
  int side_;
  Sheet sheet_;
};

}  // namespace

std::optional<io::Image> picture_of(const Search& search, const sweep::Machines& machines,
                                    const std::function<bool()>& carry_on) {
  return search.archive().axes().empty() ? progress_of(search) : Mosaic(search).draw(machines, carry_on);
}

}  // namespace biota::host::search
