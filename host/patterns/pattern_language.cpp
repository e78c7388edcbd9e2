#include "host/patterns/pattern_language.hpp"

#include "base/error.hpp"
#include "base/text.hpp"
#include "dsl/cell/emit.hpp"
#include "dsl/cell/emit_blocks.hpp"
#include "dsl/rules/lower.hpp"
#include "dsl/rules/rule_file.hpp"
#include "host/automata/cell_file.hpp"
#include "host/automata/placing.hpp"
#include "host/automata/window.hpp"
#include "host/model/arguments.hpp"
#include "host/patterns/beginning.hpp"
#include "host/patterns/first_cells.hpp"
#include "host/patterns/growing_grid.hpp"
#include "host/patterns/lanes.hpp"
#include "host/patterns/plane.hpp"
#include "host/patterns/plane_files.hpp"

namespace biota::host::patterns {
namespace {

using model::Request;

constexpr kernels::EmbeddedFile self_test_files[] = {
#include "host/patterns/self_tests.inc"
};

std::unique_ptr<Plane> make_plane(std::unique_ptr<Engines> engines, u64 seed, const BigInt& step,
                                  const Request& request) {
  const Universe& universe = engines->universe();
  automata::Origin origin{"pattern", seed};
  origin.constants.push_back({"rule", automata::Type::integer, {}, {universe.written.text()}});
  origin.legend = [rule = universe.rule] {
    automata::Legend legend{.is_complete = true};
    for (i32 state = 0; state < rule->states; ++state) legend.entries.push_back({0, automata::Value::of(state)});
    legend.colour_of = [colours = palette_of(*rule)](std::span<const automata::Value> values) {
      return values[0].bits < colours.size() ? colours[values[0].bits] : colours.back();
    };
    return legend;
  };
  auto plane = std::make_unique<Plane>(std::move(engines), std::move(origin), step);
  const automata::Shape shape = planned_shape(universe);
  const bool is_all_listed = !universe.is_unbounded();
  plane->add_measures(
      automata::CellMeasures::requested(request, {is_all_listed && shape.x.cyclic, is_all_listed && shape.y.cyclic}));
  if (request.option("until-stable"))
    plane->stop_when_stable({universe.written.x.size == 0, universe.written.y.size == 0,
                             universe.background == dsl::rules::Background::blinking});
  return plane;
}

class Patterns final : public model::Language {
 public:
  std::string_view name() const override { return "pattern"; }
  std::vector<std::string_view> extensions() const override {
    return {".rle",  ".cells", ".lif", ".life", ".mc",  ".mcl", ".gz",   ".rule", ".table",
            ".tree", ".zip",   ".npy", ".npz",  ".csv", ".tsv", ".json", ".png"};
  }
  u64 largest_source() const override { return dsl::rules::largest_pattern_file; }

  std::vector<model::OptionSpec> options() const override {
    using Kind = model::OptionSpec::Kind;
    return {
        {"rule", Kind::value, "RULE", "A rule string, a rule's name or a .rule file (default: the pattern's)", true},
        {"rules", Kind::repeated, "DIR", "A folder of rule files; may be repeated"},
        {"size", Kind::value, "WxH", "A torus of that size"},
        {"soup", Kind::value, "DENSITY", "Start from random cells", true},
        {"soup-size", Kind::value, "WxH", "The soup's size (default: the grid's, or 256x256)"},
        automata::placing_options()[0],
        automata::stability_option(),
        algorithm_option(),
        model::measure_option()};
  }

  bool recognises(const Source& source) const override {
    return is_rule_source(source) || automata::looks_like_cell_file(source);
  }
  bool recognises_binary(std::string_view bytes) const override { return automata::is_binary_cell_file(bytes); }
  std::optional<Source> source_called(const std::filesystem::path& name) const override {
    return automata::cells_called(name, {});
  }

  void check(const Source& source, const Request& request) const override {
    if (!is_rule_source(source) || !request.options.empty() || !request.settings.empty()) {
      requested_algorithm(request, read_beginning(source, with_settings_as_options(request)).universe);
      automata::CellMeasures::requested(request, {});
    } else if (!dsl::rules::read_rule_file(source, request.warn) && request.warn) {
      warn_of(request.warn, "it has neither a @TABLE nor a @TREE", source.name());
    }
  }

  std::string emit(const Source& source, const Request& request, const Target& target,
                   device::Device* /*host*/) const override {
    const Universe universe = read_beginning(source, with_settings_as_options(request)).universe;
    if (requested_algorithm(request, universe).value_or(Algorithm::dense) != Algorithm::dense)
      return emit_blocks(plan_blocks(universe), target);
    const auto [automaton, plan] = planned(universe, target);
    return emit_kernels(automaton, plan);
  }

  std::string explain(const Source& source, const Request& request, const Target& target,
                      device::Device* /*host*/) const override {
    const auto [automaton, plan] = planned(read_beginning(source, with_settings_as_options(request)).universe, target);
    return dsl::cell::explain(automaton, plan);
  }

  std::unique_ptr<model::Simulation> start(const Source& source, const Request& given,
                                           const device::Backend& backend) const override {
    const Request request = with_settings_as_options(given);
    Beginning start = read_beginning(source, request);
    const BigInt step = start.pattern.generation;
    auto engines = std::make_unique<Engines>(start.universe, request, backend);
    start_from(*engines, std::move(start.pattern), start.soup);
    return make_plane(std::move(engines), request.seed.value_or(Request::default_seed), step, request);
  }

  std::unique_ptr<model::Simulation> resume(io::CheckpointReader& checkpoint, const Request& given,
                                            const device::Backend& backend) const override {
    const Request request = with_settings_as_options(given);
    request.reject_for_checkpoint({"soup", "soup-size", "pattern"}, "cells");
    const std::string written = checkpoint.get_text();
    const Source rule_file(checkpoint.path().string(), checkpoint.get_text());
    if (rule_file.text().empty() && !dsl::rules::parse_rule(dsl::rules::split_topology(written).body))
      checkpoint.damaged("it has no rule");
    const Universe saved = rule_file.text().empty()
                               ? find_universe(written, {}, request)
                               : universe_of(dsl::rules::split_topology(written), rule_file, request);
    const std::optional<std::string> asked = request.option("rule");
    const Universe universe =
        asked && *asked != written ? find_universe(rule_in_place_of(*asked, written), {}, request) : saved;
    if ((universe.rule->states == 2) != (saved.rule->states == 2) || universe.rule->states < saved.rule->states)
      throw UsageError("the cells of {} have {} states, and {} has {}", checkpoint.path().string(), saved.rule->states,
                       universe.written.body, universe.rule->states);

    const auto [seed, step] = model::read_progress(checkpoint, request.seed);
    auto engines = std::make_unique<Engines>(universe, request, backend);
    const BigInt full_step = load_cells(checkpoint, step, saved.rule->states, *engines);
    return make_plane(std::move(engines), seed, full_step, request);
  }

  std::unique_ptr<model::Batch> batch(const Source& source, const Request& request,
                                      const device::Backend& backend) const override {
    return automata::make_lane_batch(lane_describer(source), request, backend);
  }

  void check_remote_settings(const Settings& settings) const override {
    for (const auto& [name, rule] : settings) {
      if (lower_case(name) == "rule" && !dsl::rules::parse_rule(dsl::rules::split_topology(rule).body))
        throw model::Refusal(
            "a rule must be written out, as B3/S23 is, since a name would be looked for among the files");
    }
  }

  bool can_be_split() const override { return true; }

  std::optional<std::string> difference_from(io::CheckpointReader& checkpoint, const Source* source,
                                             const Request& given) const override {
    const Request request = with_settings_as_options(given);
    const std::string saved = checkpoint.get_text();
    const std::string asked = source != nullptr ? read_beginning(*source, request).universe.written.text()
                                                : rule_in_place_of(request.option("rule").value_or(saved), saved);
    return model::difference_in_settings({{"rule", saved}}, {{"rule", asked}});
  }

  std::vector<Source> self_tests() const override { return model::sources_of(self_test_files); }

 private:
  static std::pair<dsl::cell::Automaton, dsl::cell::Plan> planned(const Universe& universe, const Target& target) {
    dsl::cell::Automaton automaton = automaton_of(universe);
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
