#include "host/automata/palette.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "base/text.hpp"

namespace biota::host::automata {
namespace {

using CellState = std::vector<Value>;

f64 number_in(Type type, Value value) { return type == Type::real ? value.as_float() : value.as_int(); }

constexpr i64 most_across = 256;

/// How often each finite state is met, in at most 256 x 256 cells that are spread over the box.
std::map<CellState, i64> sample_states(Automaton& automaton, const Box& box) {
  std::map<CellState, i64> counts;
  if (box.is_empty()) return counts;
  const std::unique_ptr<Rows> rows = automaton.window(box, false);
  const std::vector<dsl::cell::Field>& fields = rows->shape().fields;
  const RowFormat format(rows->shape());
  const i64 across = kernels::ceil_divide(box.width(), most_across);
  CellState state(fields.size());
  const auto take_row = [&](i64 y, std::span<const u8> row) {
    for (i64 x = y % across; x < box.width(); x += across) {
      bool is_finite = true;
      for (int field = 0; field < std::ssize(fields); ++field) {
        state[field] = format.value(row, field, x);
        is_finite = is_finite && std::isfinite(number_in(fields[field].type, state[field]));
      }
      if (is_finite) ++counts[state];
    }
  };
  for (i64 y = 0; y < box.height(); y += kernels::ceil_divide(box.height(), most_across))
    rows->visit_rows(y, y + 1, take_row);
  return counts;
}

Value with_few_figures(Value value) {
  return Value::of(parse_number<f64>(fmt::format("{:.4g}", value.as_float())).value_or(value.as_float()));
}

/// States at even distances from the default. The very farthest may be a spike that the rule barely survives.
std::vector<CellState> scale_of(const std::map<CellState, i64>& counts, const std::vector<dsl::cell::Field>& fields) {
  constexpr int notches = 7;
  std::vector<std::pair<f64, const CellState*>> ranked;
  for (const auto& [state, count] : counts) {
    f64 distance = 0;
    for (std::size_t i = 0; i < fields.size(); ++i)
      distance += std::fabs(number_in(fields[i].type, state[i]) - number_in(fields[i].type, fields[i].initial));
    ranked.emplace_back(distance, &state);
  }
  const auto by_distance = &std::pair<f64, const CellState*>::first;
  std::ranges::stable_sort(ranked, {}, by_distance);
  ranked.resize(ranked.size() - ranked.size() / 20);
  std::vector<CellState> scale;
  for (int notch = 1; notch <= notches; ++notch) {
    const f64 distance = std::min(ranked.back().first * notch / notches, ranked.back().first);
    CellState state = *std::ranges::lower_bound(ranked, distance, {}, by_distance)->second;
    for (std::size_t i = 0; i < fields.size(); ++i) {
      if (fields[i].type == Type::real) state[i] = with_few_figures(state[i]);
    }
    if (scale.empty() || state != scale.back()) scale.push_back(state);
  }
  return scale;
}

std::string name_in(const Legend& legend, const CellState& state) {
  std::string name;
  for (int field = 0; field < std::ssize(state); ++field) {
    const auto entry = std::ranges::find_if(legend.entries, [&](const Legend::Entry& each) {
      return each.field == field && each.value == state[field] && !each.name.empty();
    });
    if (entry != legend.entries.end()) name += (name.empty() ? "" : ", ") + entry->name;
  }
  return name;
}

}  // namespace

Palette palette_of(Automaton& automaton, const Legend& legend) {
  constexpr std::size_t most_found = 32;
  const std::vector<dsl::cell::Field>& fields = automaton.shape().fields;
  CellState blank;
  for (const dsl::cell::Field& field : fields) blank.push_back(field.initial);
  std::map<CellState, i64> counts =
      legend.is_complete ? std::map<CellState, i64>() : sample_states(automaton, automaton.limits());
  // A sample can miss a small pattern on a large grid.
  if (counts.size() == 1 && automaton.limits().area() > most_across * most_across)
    counts = sample_states(automaton, automaton.live_bounds());
  counts.erase(blank);

  const bool is_scale = counts.size() > most_found;
  std::vector<CellState> states = is_scale ? scale_of(counts, fields) : std::vector<CellState>();
  std::optional<CellState> usual = is_scale ? std::optional(states.back()) : std::nullopt;
  for (auto found = counts.begin(); found != counts.end() && !is_scale; ++found) {
    states.push_back(found->first);
    if (!usual || found->second > counts.at(*usual)) usual = found->first;
  }
  states.insert(states.begin(), blank);
  for (const Legend::Entry& entry : legend.entries) {
    const auto has_value = [&](const CellState& state) { return state[entry.field] == entry.value; };
    if (std::ranges::any_of(states, has_value) || (is_scale && fields[entry.field].type == Type::real)) continue;
    states.emplace_back(blank)[entry.field] = entry.value;
  }
  if (!is_scale) std::sort(states.begin() + 1, states.end());

  Palette palette{{}, std::min<std::size_t>(1, states.size() - 1)};
  for (const CellState& state : states) {
    if (state == usual) palette.usual = palette.states.size();
    palette.states.push_back({state, name_in(legend, state)});
  }
  return palette;
}

}  // namespace biota::host::automata
