#include "host/critters/evolution_reports.hpp"

#include "base/text.hpp"
#include "host/critters/exports.hpp"
#include "host/io/csv.hpp"

namespace biota::host::critters {
namespace {

using model::Measure;

void write_muller_svg(const Lineages::Table& table, const Setting& setting, io::OutputFile& file) {
  file.write(io::svg_of(setting.name.empty() ? "Lineages" : setting.name + ": lineages", table.plot(setting.species)));
}

void write_muller_png(const Lineages::Table& table, const Setting& setting, io::OutputFile& file) {
  io::write_png(io::image_of(table.plot(setting.species)), file);
}

void write_muller_csv(const Lineages::Table& table, const Setting& setting, io::OutputFile& file) {
  file.write("step,lineage,parent,species,origin,count\n");
  for (std::size_t row = 0; row < table.steps.size(); ++row) {
    for (std::size_t place = 0; place < table.bands.size(); ++place) {
      const Lineages::Band& band = table.bands[place];
      file.write(io::csv_line({std::to_string(table.steps[row]), std::to_string(band.first_id),
                               band.parent < 0 ? "" : std::to_string(table.bands[band.parent].first_id),
                               io::csv_text(setting.species[band.species]), std::to_string(band.origin),
                               std::to_string(table.counts[row][place])}));
    }
  }
}

void add_counts_of_actions(std::vector<model::Statistic>& statistics, const ActionCounts& counts, Dialect dialect) {
  for (i32 number = 0; number < k::action_count; ++number) {
    const auto action = static_cast<k::Kind>(static_cast<i32>(k::Kind::wait) + number);
    if (action != k::Kind::tag || dialect.has_tag)
      statistics.push_back(
          {fmt::format("action_{}", dsl::critter::spelling(action)), static_cast<i64>(counts[number])});
  }
}

}  // namespace

void add_measures(std::vector<model::Statistic>& statistics, const model::Measures& measures, const Setting& setting,
                  History& history, TurnEngine& engine) {
  if (measures.contains(Measure::species) || measures.contains(Measure::traits)) {
    constexpr const char* trait_names[k::trait_count] = {"mean_size", "mean_offense", "mean_defense", "mean_memory",
                                                         "mean_rules"};
    const TraitSums all = engine.trait_sums(setting.species.size());
    i64 population = 0;
    for (std::size_t species = 0; species < setting.species.size(); ++species) {
      population += all.head_counts[species];
      if (measures.contains(Measure::species))
        model::add_statistic(statistics, "species_" + setting.species[species], all.head_counts[species]);
    }
    for (i32 trait = 0; trait < k::trait_count && measures.contains(Measure::traits); ++trait)
      statistics.push_back({trait_names[trait], model::mean_of(all.sums[trait], population)});
  }
  if (measures.contains(Measure::actions) && history.actions)
    add_counts_of_actions(statistics, sum_of(*history.actions, engine.action_counts()), setting.laws.dialect);
  if (measures.contains(Measure::lineages) && history.lineages)
    statistics.push_back({"lineages", history.lineages->living_bands(engine.living_ids())});
}

MullerWriter muller_writer(const std::filesystem::path& path) {
  const std::string extension = io::extension_of(path);
  if (extension == ".svg") return write_muller_svg;
  if (extension == ".png") return write_muller_png;
  if (extension == ".csv") return write_muller_csv;
  throw Error("cannot write {}: the name of a Muller plot must end in .svg, .png or .csv", path.string());
}

GenomeReport report_on_genome(const Critter& critter, const Setting& setting, const History& history,
                              TurnEngine& engine) {
  GenomeReport report{critter.founder == Founders::unknown ? Founders::Founder{critter, history.step}
                                                           : history.founders.all()[critter.founder]};
  u64 fired = 0;
  engine.visit_critters([&](const Critter& other) {
    if (other.rules->digest != critter.rules->digest) return;
    fired |= other.fired;
    report.bearers += other.genome() == critter.genome() ? 1 : 0;
  });
  report.lines = genome_diff(newborn_like(report.founder.critter, setting), newborn_like(critter, setting), fired,
                             setting.laws.dialect);
  return report;
}

void write_diff(u64 rank, const Setting& setting, const History& history, TurnEngine& engine, io::OutputFile& file) {
  const GenomeReport report = report_on_genome(eldest_of_rank(engine, rank, file), setting, history, engine);
  std::string species = setting.species[report.founder.critter.species];
  std::ranges::replace(species, '\n', ' ');
  const auto lines_without = [&](char change) {
    return std::ranges::count_if(report.lines,
                                 [&](const dsl::critter::DiffLine& line) { return line.change != change; });
  };
  file.write(fmt::format("--- {}, at step {}\n+++ the genome of rank {} at step {}, in {}\n@@ -1,{} +1,{} @@\n",
                         species, report.founder.step, rank, history.step, count_of(report.bearers, "critter"),
                         lines_without('+'), lines_without('-')));
  for (const dsl::critter::DiffLine& line : report.lines) {
    const std::string_view remark = remark_on(line.use);
    file.write(fmt::format("{}{}{}{}\n", line.change, line.text, remark.empty() ? "" : "  // ", remark));
  }
}

}  // namespace biota::host::critters
