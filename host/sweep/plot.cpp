// What a sweep's plot shows: each statistic against the parameter with the most values, or else against time or the
// seed.
#include <map>

#include "base/text.hpp"
#include "host/io/chart.hpp"
#include "host/sweep/tables.hpp"

namespace biota::host::sweep {
namespace {

io::Chart::Point point_of(f64 x, const Spread& spread) {
  return {x, spread.mean(), spread.count() > 1 ? spread.deviation() : 0};
}

/// A line for each combination of the other parameters.
void plot_against(const Parameter& across, const Sweep& sweep, const std::vector<std::vector<Spread>>& spreads,
                  std::vector<io::Chart>& charts) {
  const bool is_numeric = std::all_of(across.values.begin(), across.values.end(),
                                      [](const std::string& value) { return parse_number<f64>(value); });
  std::map<std::string, std::size_t> lines;
  for (u64 setting = 0; setting < spreads.size(); ++setting) {
    const Settings settings = sweep.combinations().settings(setting);
    std::vector<std::string> others;
    for (const Parameter& parameter : sweep.combinations().parameters()) {
      if (parameter.name != across.name && parameter.values.size() > 1)
        others.push_back(parameter.name + " = " + settings.at(parameter.name));
    }
    const std::string name = others.empty() ? "" : list_words(others);
    const std::size_t line = lines.emplace(name, lines.size()).first->second;
    const std::string& value = settings.at(across.name);
    const f64 x =
        is_numeric
            ? *parse_number<f64>(value)
            : static_cast<f64>(std::find(across.values.begin(), across.values.end(), value) - across.values.begin());
    for (std::size_t i = 0; i < charts.size(); ++i) {
      if (line == charts[i].lines.size()) charts[i].lines.push_back({name});
      if (spreads[setting][i].count() > 0) charts[i].lines[line].points.push_back(point_of(x, spreads[setting][i]));
    }
  }
  for (io::Chart& chart : charts) {
    chart.x_name = across.name;
    if (!is_numeric) chart.categories = across.values;
  }
}

void plot_against_time(const Journal& journal, std::vector<io::Chart>& charts) {
  std::vector<std::map<f64, Spread>> by_step(charts.size());
  journal.visit([&](const Result& result) {
    for (const std::string_view line : split(result.series, '\n')) {
      const std::vector<std::string_view> cells = split(line, ',');
      for (std::size_t i = 1; i < cells.size(); ++i)
        by_step[i - 1][*parse_number<f64>(cells[0])].add(*parse_number<f64>(cells[i]));
    }
  });
  for (std::size_t i = 0; i < charts.size(); ++i) {
    charts[i].x_name = "step";
    io::Chart::Line& line = charts[i].lines.emplace_back();
    for (const auto& [step, spread] : by_step[i]) line.points.push_back(point_of(step, spread));
  }
}

void plot_against_seed(const Sweep& sweep, const Journal& journal, std::vector<io::Chart>& charts) {
  for (io::Chart& chart : charts) {
    chart.x_name = "seed";
    chart.lines.push_back({.is_joined = false});
  }
  journal.visit([&](const Result& result) {
    for (std::size_t i = 2; i < result.values.size(); ++i)
      charts[i - 2].lines[0].points.push_back(
          {static_cast<f64>(sweep.seed_of(result.index)), *parse_number<f64>(result.values[i].second)});
  });
}

}  // namespace

void write_plot(const Sweep& sweep, const Journal& journal, io::OutputFile& file) {
  const std::vector<std::string> names = statistic_names(journal);
  std::vector<io::Chart> charts;
  for (const std::string& name : names) charts.push_back({name});
  const std::vector<Parameter>& parameters = sweep.combinations().parameters();
  const auto has_fewer = [](const Parameter& a, const Parameter& b) { return a.values.size() < b.values.size(); };
  const bool has_means = sweep.combinations().size() > 1 || sweep.plan().every > 0;
  if (sweep.combinations().size() > 1) {
    plot_against(*std::max_element(parameters.begin(), parameters.end(), has_fewer), sweep,
                 spreads_of(sweep, journal, names), charts);
  } else if (has_means) {
    plot_against_time(journal, charts);
  } else {
    plot_against_seed(sweep, journal, charts);
  }
  const std::string caption = has_means && sweep.group_size() > 1
                                  ? fmt::format("Mean and standard deviation of {} seeds", sweep.group_size())
                                  : "";
  file.write(io::svg_of(sweep.plan().file.empty() ? "Sweep" : sweep.plan().file.filename().string(), caption, charts));
}

}  // namespace biota::host::sweep
