#include "host/patterns/pattern_language.hpp"

#include "dsl/cell/emit.hpp"
#include "dsl/common/error.hpp"
#include "dsl/rules/lower.hpp"
#include "dsl/rules/rule_file.hpp"
#include "host/automata/lane_batch.hpp"
#include "host/automata/placing.hpp"
#include "host/automata/window.hpp"
#include "host/patterns/plane.hpp"
#include "host/patterns/soup.hpp"

namespace biota::host::patterns {
namespace {

using model::Request;

constexpr kernels::EmbeddedFile self_test_files[] = {
#include "host/patterns/self_tests.inc"
};

/// `--set rule=` and `--set soup=` are the options of those names, so that a sweep can vary them.
Request with_settings_as_options(Request request) {
  dsl::reject_unknown_settings(request.settings, {"rule", "soup"});
  for (const auto& [name, value] : request.settings) {
    request.options.erase(name);
    request.options.emplace(name, value);
  }
  return request;
}

/// Without a topology of its own, the new rule keeps the old one's.
std::string rule_in_place_of(const std::string& asked, const std::string& own) {
  const std::size_t colon = own.find(':');
  return asked.find(':') != std::string::npos || colon == std::string::npos ? asked : asked + own.substr(colon);
}

struct Beginning {
  Universe universe;
  dsl::rules::Pattern pattern;
  std::optional<Soup> soup;
  std::string name;
};

Universe universe_for(const dsl::Source& source, const dsl::rules::Pattern& pattern, const Request& request) {
  const std::filesystem::path folder = std::filesystem::path(source.name()).parent_path();
  if (const std::optional<std::string> asked = request.option("rule")) {
    const std::string text = rule_in_place_of(*asked, pattern.rule.value_or(""));
    return find_universe(text, io::extension_of(dsl::rules::split_topology(text).body) == ".rule" ? "" : folder,
                         request);
  }
  try {
    return find_universe(pattern.rule.value_or("B3/S23"), folder, request);
  } catch (const SourceError&) {
    throw;
  } catch (const UsageError&) {
    throw;
  } catch (const Error& error) {
    throw SourceError(describe(source, {.span = pattern.rule_span, .message = error.what()}));
  }
}

/// The source is a pattern or a .rule file, or has no name.
Beginning read_beginning(const dsl::Source& source, const Request& request) {
  const bool is_rule_file = dsl::rules::looks_like_rule_file(source);
  const bool is_pattern = !is_rule_file && !source.name().empty();
  std::optional<dsl::Source> other;
  if (const std::optional<std::string> file = request.option("pattern")) {
    if (is_pattern) throw UsageError("{} is a pattern already, so --pattern does not apply", source.name());
    other = request.read(*file, dsl::rules::largest_pattern_file);
  }
  const dsl::Source& cells = other ? *other : source;
  Beginning start{{}, is_pattern || other ? automata::load_pattern(cells) : dsl::rules::Pattern{}, {}, cells.name()};
  start.universe = is_rule_file
                       ? universe_of(dsl::rules::split_topology(rule_in_place_of("", start.pattern.rule.value_or(""))),
                                     source, request)
                       : universe_for(cells, start.pattern, request);
  start.soup = requested_soup(request, start.universe);

  const Universe& universe = start.universe;
  if (start.pattern.highest_state() >= universe.rule->states) {
    throw Error("{} has cells in state {}, and {} has only the states 0 to {}", cells.name(),
                start.pattern.highest_state(), universe.written.body, universe.rule->states - 1);
  }
  const Box box = start.pattern.bounds();
  if (!universe.limits().holds(automata::upright(box))) {
    throw Error("{} has cells from ({}, {}) to ({}, {}), which do not all lie in the grid of {}. Give a larger --size",
                cells.name(), box.x0, box.y0, box.x1 - 1, box.y1 - 1, universe.written.text());
  }
  return start;
}

void fill_with(dsl::rules::Pattern pattern, Plane& plane) {
  using Run = dsl::rules::Pattern::Run;
  const Box box = automata::upright(pattern.bounds());
  const auto is_higher = [](const Run& a, const Run& b) { return a.y < b.y; };
  if (!std::is_sorted(pattern.runs.begin(), pattern.runs.end(), is_higher))
    std::sort(pattern.runs.begin(), pattern.runs.end(), is_higher);
  const automata::RowFormat format(automata::shape_of(box, plane.shape().fields));
  plane.fill(box, [&](i64 y, std::span<u8> row) {
    for (; !pattern.runs.empty() && pattern.runs.back().y == -1 - y; pattern.runs.pop_back()) {
      const Run& run = pattern.runs.back();
      for (i64 x = run.x; x < run.x + run.length; ++x)
        format.set(row, 0, x - box.x0, automata::Value::of(i32{run.state}));
    }
  });
}

automata::Origin origin_of(const Universe& universe, u64 seed, u64 step) {
  automata::Origin origin{"pattern", seed, step};
  origin.constants.push_back({"rule", automata::Type::integer, {}, {universe.written.text()}});
  return origin;
}

class Patterns final : public model::Language {
 public:
  std::string_view name() const override { return "pattern"; }
  std::vector<std::string_view> extensions() const override {
    return {".rle", ".cells", ".lif", ".life", ".mc", ".mcl", ".gz", ".rule"};
  }
  u64 largest_source() const override { return dsl::rules::largest_pattern_file; }

  std::vector<model::OptionSpec> options() const override {
    using Kind = model::OptionSpec::Kind;
    return {
        {"rule", Kind::value, "RULE", "A rule string, a rule's name or a .rule file (default: the pattern's)", true},
        {"rules", Kind::repeated, "DIR", "A folder of .rule files; may be repeated"},
        {"size", Kind::value, "WxH", "A torus of that size"},
        {"soup", Kind::value, "DENSITY", "Start from random cells", true},
        {"soup-size", Kind::value, "WxH", "The soup's size (default: the grid's, or 256x256)"},
        automata::placing_options()[0],
        automata::stability_option()};
  }

  bool recognises(const dsl::Source& source) const override {
    return dsl::rules::looks_like_rule_file(source) || dsl::rules::looks_like_pattern(source);
  }

  void check(const dsl::Source& source, const Request& request) const override {
    if (!dsl::rules::looks_like_rule_file(source)) {
      read_beginning(source, with_settings_as_options(request));
    } else if (!dsl::rules::read_rule_file(source) && request.warn) {
      request.warn(fmt::format("{}: warning: it has neither a @TABLE nor a @TREE\n", source.name()));
    }
  }

  std::string emit(const dsl::Source& source, const Request& request, const dsl::Target& target,
                   device::Device* /*host*/) const override {
    const auto [automaton, plan] = planned(source, request, target);
    return emit_kernels(automaton, plan);
  }

  std::string explain(const dsl::Source& source, const Request& request, const dsl::Target& target,
                      device::Device* /*host*/) const override {
    const auto [automaton, plan] = planned(source, request, target);
    return dsl::cell::explain(automaton, plan);
  }

  std::unique_ptr<model::Simulation> start(const dsl::Source& source, const Request& given,
                                           const device::Backend& backend) const override {
    const Request request = with_settings_as_options(given);
    Beginning start = read_beginning(source, request);
    const Box cells = automata::upright(start.pattern.bounds());
    auto plane = std::make_unique<Plane>(
        start.universe,
        origin_of(start.universe, request.seed.value_or(Request::default_seed), start.pattern.generation),
        join(cells, start.soup ? start.soup->box : Box{}), backend);
    if (start.soup) plane->fill(start.soup->box, [&](i64 y, std::span<u8> row) { start.soup->fill_row(y, row); });
    fill_with(std::move(start.pattern), *plane);
    if (request.option("until-stable")) plane->stop_when_stable();
    return plane;
  }

  std::unique_ptr<model::Simulation> resume(io::CheckpointReader& checkpoint, const Request& given,
                                            const device::Backend& backend) const override {
    const Request request = with_settings_as_options(given);
    request.reject_for_checkpoint({"soup", "pattern"}, "cells");
    const std::string written = checkpoint.get_text();
    const dsl::Source rule_file(checkpoint.path().string(), checkpoint.get_text());
    if (rule_file.text().empty() && !dsl::rules::parse_rule(dsl::rules::split_topology(written).body))
      checkpoint.damaged("it has no rule");
    const Universe saved = rule_file.text().empty()
                               ? find_universe(written, "", request)
                               : universe_of(dsl::rules::split_topology(written), rule_file, request);
    const std::optional<std::string> asked = request.option("rule");
    const Universe universe =
        asked && *asked != written ? find_universe(rule_in_place_of(*asked, written), "", request) : saved;
    if ((universe.rule->states == 2) != (saved.rule->states == 2) || universe.rule->states < saved.rule->states)
      throw UsageError("the cells of {} have {} states, and {} has {}", checkpoint.path().string(), saved.rule->states,
                       universe.written.body, universe.rule->states);

    const u64 seed = checkpoint.get_number();
    const u64 step = checkpoint.get_count(u64{1} << 63);
    const Box box = read_saved_box(checkpoint, universe);
    auto plane =
        std::make_unique<Plane>(universe, origin_of(universe, request.seed.value_or(seed), step), box, backend);
    read_saved_rows(checkpoint, box, saved.rule->states, *plane);
    if (request.option("until-stable")) plane->stop_when_stable();
    return plane;
  }

  std::unique_ptr<model::Batch> batch(const dsl::Source& source, const Request& given,
                                      const device::Backend& backend) const override {
    const Request request = with_settings_as_options(given);
    const Beginning start = read_beginning(source, request);
    if (start.universe.is_unbounded() || !start.soup || !start.pattern.runs.empty() || request.option("until-stable"))
      return nullptr;
    const automata::Shape shape = Plane::planned_shape(start.universe);
    if (!automata::suits_lanes(shape)) return nullptr;

    const Box grid = start.universe.limits();
    const auto fill = [shape, grid, soup = *start.soup, range = range_of(*start.universe.rule)](
                          u64 seed, std::span<u8> rows) mutable {
      soup.seed = seed;
      const automata::RowFormat whole(shape);
      const automata::RowFormat part(automata::shape_of(soup.box, shape.fields));
      std::vector<u8> row(part.bytes());
      for (i64 y = soup.box.y0; y < soup.box.y1; ++y) {
        soup.fill_row(y, row);
        whole.copy_columns(rows.subspan((y - grid.y0) * whole.bytes(), whole.bytes()), soup.box.x0 - grid.x0, part, row,
                           0, soup.box.width());
      }
      return std::vector{range};
    };
    const auto statistics = [](automata::Rows& rows) {
      return std::vector<model::Statistic>{{"population", survey_of(rows).count}};
    };
    const auto hash = [grid](automata::Rows& rows) {
      io::Hasher hasher;
      describe_cells(rows, bounds_of(survey_of(rows)), {grid.x0, grid.y0},
                     [&](std::string_view bytes) { hasher.add(bytes); });
      return hasher.digest();
    };
    return automata::make_lane_batch({lower(*start.universe.rule, shape, backend.device->target()),
                                      start.pattern.generation, fill, statistics, hash},
                                     backend.device);
  }

  bool can_be_split() const override { return true; }

  std::vector<dsl::Source> self_tests() const override { return model::sources_of(self_test_files); }

 private:
  static std::pair<dsl::cell::Automaton, dsl::cell::Plan> planned(const dsl::Source& source, const Request& request,
                                                                  const dsl::Target& target) {
    const Universe universe = read_beginning(source, with_settings_as_options(request)).universe;
    dsl::cell::Automaton automaton = lower(*universe.rule, Plane::planned_shape(universe), target);
    dsl::cell::Plan plan = make_plan(automaton, {range_of(*universe.rule)}, target);
    return {std::move(automaton), std::move(plan)};
  }
};

}  // namespace

const model::Language& pattern_language() {
  static const Patterns language;
  return language;
}

}  // namespace biota::host::patterns
