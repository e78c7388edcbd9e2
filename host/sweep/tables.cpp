#include "host/sweep/tables.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "host/io/csv.hpp"

namespace biota::host::sweep {
namespace {

constexpr std::size_t first_statistic = 2;

/// Each with a comma after it. A number stays one, though it may start with a sign.
std::string setting_cells(const Sweep& sweep, u64 setting) {
  std::string cells;
  for (const std::string& value : sweep.combinations().values(setting))
    cells += (parse_number<f64>(value) ? value : io::csv_text(value)) + ',';
  return cells;
}

/// A name that is taken already gets underscores after it, since a field may be called `seed` or `step`.
std::string heading(const Sweep& sweep, const std::vector<std::string>& own, const std::vector<std::string>& statistics,
                    const std::vector<std::string>& last = {}) {
  std::vector<std::string> taken = own;
  taken.insert(taken.end(), last.begin(), last.end());
  const auto unique = [&](std::string name) {
    while (std::count(taken.begin(), taken.end(), name) > 0) name += '_';
    return io::csv_text(taken.emplace_back(name));
  };
  std::vector<std::string> cells;
  for (const Parameter& parameter : sweep.combinations().parameters()) cells.push_back(unique(parameter.name));
  cells.insert(cells.end(), own.begin(), own.end());
  for (const std::string& name : statistics) cells.push_back(unique(name));
  cells.insert(cells.end(), last.begin(), last.end());
  return io::csv_line(cells);
}

/// Gives each result with its first cells: the parameters and the seed.
void visit_rows(const Sweep& sweep, const Journal& journal,
                const std::function<void(const Result&, const std::string&)>& take) {
  std::optional<u64> setting;
  std::string cells;
  journal.visit([&](const Result& result) {
    if (std::exchange(setting, result.index / sweep.group_size()) != setting) cells = setting_cells(sweep, *setting);
    take(result, cells + std::to_string(sweep.seed_of(result.index)) + ',');
  });
}

}  // namespace

std::vector<std::string> statistic_names(const Journal& journal) {
  std::vector<std::string> names;
  journal.visit([&](const Result& result) {
    for (std::size_t i = first_statistic + names.size(); i < result.values.size(); ++i)
      names.push_back(result.values[i].first);
  });
  return names;
}

std::vector<std::vector<Spread>> spreads_of(const Sweep& sweep, const Journal& journal,
                                            const std::vector<std::string>& names) {
  std::vector spreads(sweep.combinations().size(), std::vector<Spread>(names.size()));
  journal.visit([&](const Result& result) {
    for (std::size_t i = first_statistic; i < result.values.size(); ++i)
      spreads[result.index / sweep.group_size()][i - first_statistic].add(
          parse_number<f64>(result.values[i].second).value());
  });
  return spreads;
}

void write_runs(const Sweep& sweep, const Journal& journal, io::OutputFile& file) {
  const std::vector<std::string> names = statistic_names(journal);
  std::vector<std::string> last;
  if (sweep.is_recorded()) last.emplace_back("run");
  if (journal.failures() > 0) last.emplace_back("error");
  file.write(heading(sweep, {"seed", "step", "hash"}, names, last));
  visit_rows(sweep, journal, [&](const Result& result, std::string line) {
    for (std::size_t i = 0; i < first_statistic + names.size(); ++i)
      line += (i < result.values.size() ? result.values[i].second : "") + ',';
    line += sweep.is_recorded() ? std::to_string(result.index) + ',' : "";
    line += journal.failures() > 0 ? io::csv_text(result.error) + ',' : "";
    line.back() = '\n';
    file.write(line);
  });
}

void write_series(const Sweep& sweep, const Journal& journal, io::OutputFile& file) {
  std::vector<std::string> names = statistic_names(journal);
  // The outcome comes after the statistics, and has no series.
  journal.visit([&](const Result& result) {
    const std::string_view line = std::string_view(result.series).substr(0, result.series.find('\n'));
    if (!line.empty()) names.resize(std::count(line.begin(), line.end(), ','));
  });
  file.write(heading(sweep, {"seed", "step"}, names));
  visit_rows(sweep, journal, [&](const Result& result, const std::string& cells) {
    for (const std::string_view line : split(result.series, '\n')) {
      if (!line.empty()) file.write(fmt::format("{}{}\n", cells, line));
    }
  });
}

void write_summary(const Sweep& sweep, const Journal& journal, io::OutputFile& file) {
  const std::vector<std::string> names = statistic_names(journal);
  std::vector<std::string> columns;
  for (const std::string& name : names) {
    for (const char* measure : {"mean", "sd", "ci95", "min", "max"})
      columns.push_back(fmt::format("{}_{}", name, measure));
  }
  file.write(heading(sweep, {"runs"}, columns));
  u64 setting = 0;
  for (const std::vector<Spread>& spreads : spreads_of(sweep, journal, names)) {
    std::string line = setting_cells(sweep, setting++) + std::to_string(spreads.empty() ? 0 : spreads[0].count());
    for (const Spread& spread : spreads) {
      const std::string width = spread.count() > 1 ? fmt::format("{},{}", spread.deviation(), spread.margin()) : ",";
      line += spread.count() > 0 ? fmt::format(",{},{},{},{}", spread.mean(), width, spread.least(), spread.most())
                                 : ",,,,,";
    }
    file.write(line + '\n');
  }
}

}  // namespace biota::host::sweep
