#include "host/patterns/beginning.hpp"

#include "dsl/rules/rule_file.hpp"
#include "host/automata/cell_values.hpp"
#include "host/automata/placing.hpp"
#include "host/sparse/tree_files.hpp"
#include "host/sparse/tree_survey.hpp"

namespace biota::host::patterns {
namespace {

/// `source` is the text in which the cells name their rule.
Universe universe_for(const automata::CellFile& cells, const Source& source, const model::Request& request) {
  const dsl::rules::Pattern& pattern = cells.pattern;
  if (const std::optional<std::string> asked = request.option("rule")) {
    const std::string text = rule_in_place_of(*asked, pattern.rule.value_or(""));
    const bool is_path = is_rule_path(dsl::rules::split_topology(text).body);
    return find_universe(text, {is_path ? "" : cells.folder, pattern.rule_files}, request);
  }
  try {
    return find_universe(pattern.rule.value_or(std::string(default_rule)), {cells.folder, pattern.rule_files}, request);
  } catch (const SourceError&) {
    throw;
  } catch (const UsageError&) {
    throw;
  } catch (const Error& error) {
    if (pattern.rule_span.end == 0) throw Error("{}: {}", cells.name, error.what());
    throw SourceError(describe(source, {.span = pattern.rule_span, .message = error.what()}));
  }
}

/// The file is the rule, so `--rule` can only give it a topology.
Universe universe_of_rule_file(const Source& file, const dsl::rules::Pattern& pattern, const model::Request& request) {
  const std::string asked = request.option("rule").value_or("");
  dsl::rules::RuleString written = dsl::rules::split_topology(rule_in_place_of(asked, pattern.rule.value_or("")));
  const std::string name = lower_case(std::exchange(written.body, ""));
  if (!name.empty() && name != lower_case(dsl::rules::rule_name_in(file)) && name != lower_case(file.name()))
    throw UsageError("{} is a rule already, so --rule {} does not apply", file.name(), asked);
  return universe_of(std::move(written), file, request);
}

/// The last `--pattern`, since the cells have one field.
std::optional<Source> requested_cells(const model::Request& request) {
  const std::vector<std::string> files = request.values("pattern");
  if (files.empty()) return std::nullopt;
  if (files.size() > 1)
    request.warn_of(
        fmt::format("--pattern is given {} times, and only the last is used: {}", files.size(), files.back()));
  return automata::read_cell_source(files.back(), request);
}

void require_fit(const sparse::Extent& cells, const Universe& universe, std::string_view name) {
  const std::optional<Box> box = cells.near();
  if (box && universe.limits().holds(*box)) return;
  throw Error("{} has cells from ({}, {}) to ({}, {}), which do not all lie in the grid of {}. Give a larger --size",
              name, cells.x0.text(), (0 - cells.y1).text(), (cells.x1 - 1).text(), (-1 - cells.y0).text(),
              universe.written.text());
}

}  // namespace

void require_tree_to_fit(const dsl::rules::Quadtree& tree, const Universe& universe, std::string_view name) {
  if (!universe.has_edges()) return;
  sparse::Forest forest({});
  require_fit(extent_of(sparse::tree_of(forest, tree)), universe, name);
}

model::Request with_settings_as_options(model::Request request) {
  reject_unknown_settings(request.settings, {"rule", "soup"});
  for (const auto& [name, value] : request.settings) {
    if (const std::optional<std::string> given = request.option(name); given && given != value)
      request.warn_of(fmt::format("--set {0}={1} replaces --{0} {2}", name, value, *given));
    request.options.erase(name);
    request.options.emplace(name, value);
  }
  return request;
}

std::string rule_in_place_of(const std::string& asked, const std::string& own) {
  const std::size_t colon = own.find(':');
  return asked.find(':') != std::string::npos || colon == std::string::npos ? asked : asked + own.substr(colon);
}

bool is_rule_source(const Source& source) { return !source.is_binary() && dsl::rules::looks_like_rule_file(source); }

Beginning read_beginning(const Source& source, const model::Request& request) {
  const bool is_rule = is_rule_source(source);
  const bool has_cells = !is_rule && !source.name().empty();
  if (has_cells && request.option("pattern"))
    throw UsageError("{} is a pattern already, so --pattern does not apply", source.name());
  const std::optional<Source> other = requested_cells(request);
  const Source& holder = other ? *other : source;
  // Cells that go over a soup are needed as runs.
  const auto read = request.option("soup") ? automata::read_cell_file : automata::read_unexpanded;
  automata::CellFile cells = has_cells || other ? read(holder, request.warn) : automata::CellFile{};
  const std::string name = cells.name;

  const Universe universe = is_rule ? universe_of_rule_file(source, cells.pattern, request)
                                    : universe_for(cells, cells.member ? *cells.member : holder, request);
  const dsl::rules::Rule& rule = *universe.rule;
  Beginning start{universe, automata::runs_of(std::move(cells), field_of(rule), palette_of(rule), request.warn),
                  requested_soup(request, universe)};
  start.pattern.drop_ages(rule.states);
  if (start.pattern.highest_state() >= rule.states) {
    throw Error("{} has cells in state {}, and {} has only the states 0 to {}", name, start.pattern.highest_state(),
                universe.written.body, rule.states - 1);
  }
  require_fit(sparse::Extent::of(automata::upright(start.pattern.bounds())), universe, name);
  if (start.pattern.tree) require_tree_to_fit(*start.pattern.tree, universe, name);
  return start;
}

}  // namespace biota::host::patterns
