#include "host/patterns/lanes.hpp"

#include "dsl/rules/lower.hpp"
#include "host/automata/window.hpp"
#include "host/patterns/beginning.hpp"
#include "host/patterns/engines.hpp"
#include "host/patterns/growing_grid.hpp"
#include "host/patterns/plane_files.hpp"

namespace biota::host::patterns {
namespace {

bool can_take_lanes(const Beginning& start, const model::Request& request) {
  const Universe& universe = start.universe;
  return !universe.is_unbounded() && universe.written.seams.are_plain() && !start.pattern.tree &&
         (!start.soup || start.pattern.runs.empty()) && start.pattern.generation <= model::most_plain_steps &&
         !request.option("until-stable") &&
         requested_algorithm(request, universe).value_or(Algorithm::dense) == Algorithm::dense &&
         automata::suits_lanes(planned_shape(universe));
}

void fill_grid(const Beginning& start, const automata::Shape& shape, u64 seed, std::span<u8> rows) {
  const Box grid = start.universe.limits();
  const automata::RowFormat whole(shape);
  const auto row_at = [&](i64 y) { return rows.subspan((y - grid.y0) * whole.bytes(), whole.bytes()); };
  for (const dsl::rules::Pattern::Run& run : start.pattern.runs) {
    for (i64 x = run.x; x < run.x + run.length; ++x)
      whole.set(row_at(-1 - run.y), 0, x - grid.x0, automata::Value::of(i32{run.state}));
  }
  if (!start.soup) return;
  Soup soup = *start.soup;
  soup.seed = seed;
  const automata::RowFormat part(automata::shape_of(soup.box, shape.fields));
  std::vector<u8> row(part.bytes());
  for (i64 y = soup.box.y0; y < soup.box.y1; ++y) {
    soup.fill_row(y, row);
    whole.copy_columns(row_at(y), soup.box.x0 - grid.x0, part, row, 0, soup.box.width());
  }
}

u64 hash_of_grid(const Box& grid, automata::Rows& rows) {
  io::Hasher hasher;
  const Box bounds = live_cells_of(rows).bounds;
  automata::Window within(rows, bounds);
  describe_cells(bounds.moved(grid.x0, grid.y0), within, [&](std::string_view bytes) { hasher.add(bytes); });
  return hasher.digest();
}

class PatternLanes {
 public:
  explicit PatternLanes(Source source) : source_(std::move(source)) {}

  std::optional<automata::LaneSetting> operator()(const model::Request& given) {
    const model::Request request = with_settings_as_options(given);
    const auto start = std::make_shared<const Beginning>(read_beginning(source_, request));
    if (!can_take_lanes(*start, request)) return std::nullopt;
    const Universe& universe = start->universe;
    std::optional<dsl::rules::Family> family = universe.has_rule_as_data ? family_of(*universe.rule) : std::nullopt;
    dsl::rules::RuleString kind = universe.written;
    if (family) kind.body = family->name;
    if (const std::string name = kind.text() + universe.rule_file; name != kind_) {
      automaton_ = std::make_shared<const dsl::cell::Automaton>(automaton_of(universe));
      kind_ = name;
    }
    const Box grid = universe.limits();
    const auto fill = [start, automaton = automaton_, range = range_of(*universe.rule)](u64 seed, std::span<u8> rows) {
      fill_grid(*start, automaton->shape, seed, rows);
      return std::vector{range};
    };
    const auto statistics = [](automata::Rows& rows) {
      return std::vector<model::Statistic>{{"population", live_cells_of(rows).count}};
    };
    return automata::LaneSetting{.automaton = automaton_,
                                 .parameters = family ? std::move(family->parameters) : std::vector<automata::Value>(),
                                 .first_step = start->pattern.generation.low_bits(64),
                                 .fill = fill,
                                 .statistics = statistics,
                                 .hash = std::bind_front(hash_of_grid, grid),
                                 .corner = {grid.x0, grid.y0},
                                 .is_pattern = true};
  }

 private:
  Source source_;
  /// Lowering takes longer than all the rest, so the last rule's is kept for those of the same family and grid.
  std::string kind_;
  std::shared_ptr<const dsl::cell::Automaton> automaton_;
};

}  // namespace

automata::LaneDescriber lane_describer(Source source) { return PatternLanes(std::move(source)); }

}  // namespace biota::host::patterns
