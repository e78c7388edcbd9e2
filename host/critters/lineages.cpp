#include "host/critters/lineages.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

namespace biota::host::critters {
namespace {

/// A picture has room for about this many steps, and an eye for about this many bands.
constexpr std::size_t most_looks = 600;
constexpr std::size_t most_kept_bands = 500;

template <class Record>
void put_records(io::CheckpointWriter& checkpoint, const std::vector<Record>& records) {
  checkpoint.put_number(records.size());
  checkpoint.put_bytes(system::as_chars(std::span(records)));
}

template <class Record>
std::vector<Record> get_records(io::CheckpointReader& checkpoint) {
  std::vector<Record> records;
  for (u64 count = checkpoint.get_number(); count > 0; --count)
    checkpoint.get_values<Record>({&records.emplace_back(), 1});
  return records;
}

bool is_place(i64 place, std::size_t size) { return place >= -1 && place < static_cast<i64>(size); }

}  // namespace

Lineages::Lineages(u64 step, const std::vector<Sighting>& living) {
  // A look visits every critter, which in a large world costs a good part of a step.
  constexpr u64 critters_to_a_step = 2000;
  spacing_ = std::min<u64>(std::bit_ceil(living.size() / critters_to_a_step + 1), 16);
  for (const Sighting& critter : living) add_placed(critter, step);
  table_.steps = {step};
  table_.counts = {count_by_band()};
}

void Lineages::add_placed(const Sighting& critter, u64 step) {
  roots_.resize(std::max<std::size_t>(roots_.size(), critter.founder + 1), -1);
  i64& root = roots_[critter.founder];
  if (root < 0) {
    root = std::ssize(lineages_);
    open_band(lineages_.emplace_back(Lineage{-1, -1, critter.species, critter.id, step}));
  }
  members_.push_back({critter.id, static_cast<u64>(root)});
}

void Lineages::add_child(u64 id, const Newborn& child, u64 step) {
  const u64 inherited = std::ranges::lower_bound(members_, child.parent, {}, &Member::id)->lineage;
  members_.push_back({id, child.is_mutant ? lineages_.size() : inherited});
  if (child.is_mutant) lineages_.push_back({static_cast<i64>(inherited), -1, lineages_[inherited].species, id, step});
}

void Lineages::open_band(Lineage& lineage) {
  lineage.band = std::ssize(table_.bands);
  table_.bands.push_back({-1, lineage.species, lineage.first_id, lineage.origin});
}

void Lineages::prune(const std::vector<u64>& living) {
  auto next = living.begin();
  std::erase_if(members_, [&](const Member& member) {
    while (next != living.end() && *next < member.id) ++next;
    return next == living.end() || *next != member.id;
  });
  // The lines that lead to the living from each lineage. Whatever must stay counts as two.
  std::vector<u64> lines(lineages_.size());
  for (const Member& member : members_) lines[member.lineage] = 2;
  for (std::size_t i = lineages_.size(); i-- > 0;) {
    const Lineage& lineage = lineages_[i];
    if (lineage.parent < 0 || (lines[i] > 0 && lineage.band >= 0)) lines[i] += 2;
    if (lineage.parent >= 0 && lines[i] > 0) ++lines[lineage.parent];
  }
  // The new place of each, or else of its nearest ancestor that stays.
  std::vector<i64> places(lineages_.size());
  i64 kept = 0;
  for (std::size_t i = 0; i < lineages_.size(); ++i) {
    Lineage lineage = lineages_[i];
    lineage.parent = lineage.parent < 0 ? -1 : places[lineage.parent];
    places[i] = lines[i] >= 2 ? kept : lineage.parent;
    if (lines[i] >= 2) lineages_[kept++] = lineage;
  }
  lineages_.resize(kept);
  for (Member& member : members_) member.lineage = places[member.lineage];
  for (i64& root : roots_) root = root < 0 ? -1 : places[root];
}

std::vector<i64> Lineages::nearest_bands() const {
  std::vector<i64> bands;
  for (const Lineage& lineage : lineages_) bands.push_back(lineage.band >= 0 ? lineage.band : bands[lineage.parent]);
  return bands;
}

std::vector<u32> Lineages::count_by_band() const {
  const std::vector<i64> bands = nearest_bands();
  std::vector<u32> counts(table_.bands.size());
  for (const Member& member : members_) ++counts[bands[member.lineage]];
  return counts;
}

void Lineages::look(u64 step, const std::vector<u64>& living) {
  prune(living);
  const u64 least_for_band = std::max<u64>(living.size() / 100, 3);
  std::vector<u64> unbanded(lineages_.size());
  for (const Member& member : members_) ++unbanded[member.lineage];
  for (std::size_t i = lineages_.size(); i-- > 0;) {
    Lineage& lineage = lineages_[i];
    if (lineage.band < 0 && unbanded[i] >= least_for_band) open_band(lineage);
    if (lineage.band < 0) unbanded[lineage.parent] += unbanded[i];
  }
  const std::vector<i64> bands = nearest_bands();
  for (const Lineage& lineage : lineages_) {
    if (lineage.band >= 0 && lineage.parent >= 0) table_.bands[lineage.band].parent = bands[lineage.parent];
  }
  table_.steps.push_back(step);
  table_.counts.push_back(count_by_band());

  if (table_.steps.size() > most_looks) {
    spacing_ *= 2;
    std::size_t kept = 1;
    for (std::size_t row = 1; row < table_.steps.size(); ++row) {
      if (!wants_look(table_.steps[row])) continue;
      table_.steps[kept] = table_.steps[row];
      table_.counts[kept++].swap(table_.counts[row]);
    }
    table_.steps.resize(kept);
    table_.counts.resize(kept);
  }
  if (table_.bands.size() > roots_.size() + most_kept_bands * 3 / 2) {
    const std::vector<i64> places = table_.keep_bands(most_kept_bands);
    for (Lineage& lineage : lineages_) lineage.band = lineage.band < 0 ? -1 : places[lineage.band];
  }
}

i64 Lineages::living_bands(const std::vector<u64>& living) {
  prune(living);
  return std::ranges::count_if(count_by_band(), [](u32 count) { return count > 0; });
}

Lineages::Table Lineages::table(u64 step, const std::vector<u64>& living, std::size_t most_steps,
                                std::size_t most_bands) {
  prune(living);
  Table shown{table_.bands};
  for (std::size_t row = 0; row < table_.steps.size() && table_.steps[row] < step;
       row += table_.steps.size() / most_steps + 1) {
    shown.steps.push_back(table_.steps[row]);
    shown.counts.push_back(table_.counts[row]);
  }
  shown.steps.push_back(step);
  shown.counts.push_back(count_by_band());
  shown.keep_bands(most_bands);
  return shown;
}

std::vector<i64> Lineages::Table::keep_bands(std::size_t most) {
  // A band is notable by its area in the plot. One that lives on is given credit for lasting a while longer.
  constexpr f64 share_still_to_come = 0.1;
  std::vector<f64> areas(bands.size());
  for (const std::vector<u32>& row : counts) {
    const f64 weight = &row == &counts.back() ? 1 + share_still_to_come * static_cast<f64>(counts.size()) : 1;
    const f64 population = std::accumulate(row.begin(), row.end(), 0.0);
    for (std::size_t band = 0; band < row.size(); ++band) areas[band] += weight * row[band] / std::max(population, 1.0);
  }
  std::vector<std::size_t> ranking;
  for (std::size_t band = 0; band < bands.size(); ++band) {
    if (bands[band].parent >= 0) ranking.push_back(band);
  }
  std::ranges::stable_sort(ranking, std::greater(), [&](std::size_t band) { return areas[band]; });
  std::vector<i64> places(bands.size());
  for (std::size_t rank = most; rank < ranking.size(); ++rank) places[ranking[rank]] = -1;
  i64 kept = 0;
  for (i64& place : places) place = place < 0 ? -1 : kept++;

  std::vector<i64> heirs;
  for (i64 band = 0; band < std::ssize(bands); ++band) {
    i64 heir = band;
    while (places[heir] < 0) heir = bands[heir].parent;
    heirs.push_back(places[heir]);
  }
  for (std::vector<u32>& row : counts) {
    std::vector<u32> merged(kept);
    for (std::size_t band = 0; band < row.size(); ++band) merged[heirs[band]] += row[band];
    row = std::move(merged);
  }
  for (std::size_t band = 0; band < bands.size(); ++band) {
    if (places[band] < 0) continue;
    Band& moved = bands[places[band]] = bands[band];
    moved.parent = moved.parent < 0 ? -1 : heirs[moved.parent];
  }
  bands.resize(kept);
  return places;
}

io::MullerPlot Lineages::Table::plot(const std::vector<std::string>& species) const {
  io::MullerPlot plot{steps};
  for (const Band& band : bands) {
    const auto species_number = static_cast<u32>(band.species);
    const u32 colour = band.parent < 0 ? k::hue(k::species_turn(species_number))
                                       : k::lineage_colour(species_number, k::mix_into(1, band.first_id));
    io::MullerPlot::Band& shown =
        plot.bands.emplace_back(io::MullerPlot::Band{static_cast<i32>(band.parent), colour, species[band.species]});
    for (const std::vector<u32>& row : counts) shown.counts.push_back(row[plot.bands.size() - 1]);
  }
  return plot;
}

void Lineages::save(io::CheckpointWriter& checkpoint, const std::vector<u64>& living) {
  prune(living);
  checkpoint.put_number(spacing_);
  put_records(checkpoint, lineages_);
  put_records(checkpoint, members_);
  put_records(checkpoint, roots_);
  put_records(checkpoint, table_.bands);
  put_records(checkpoint, table_.steps);
  for (const std::vector<u32>& row : table_.counts) put_records(checkpoint, row);
}

Lineages::Lineages(io::CheckpointReader& checkpoint, const World& world) {
  spacing_ = checkpoint.get_count(u64{1} << 62);
  lineages_ = get_records<Lineage>(checkpoint);
  members_ = get_records<Member>(checkpoint);
  roots_ = get_records<i64>(checkpoint);
  table_.bands = get_records<Band>(checkpoint);
  table_.steps = get_records<u64>(checkpoint);
  while (table_.counts.size() < table_.steps.size()) table_.counts.push_back(get_records<u32>(checkpoint));

  const std::vector<Band>& bands = table_.bands;
  const std::size_t species = world.setting.species.size();
  bool is_sound = spacing_ > 0 && !table_.steps.empty() && std::ranges::is_sorted(table_.steps) &&
                  std::ranges::equal(members_, world.critters, {}, &Member::id, &Critter::id) &&
                  bands.size() <= roots_.size() + 2 * most_kept_bands;
  // A parent began sooner than its child, so no chain of parents goes round in a circle.
  for (const Band& band : bands) {
    is_sound = is_sound && band.species < species && is_place(band.parent, bands.size()) &&
               (band.parent < 0 || bands[band.parent].first_id < band.first_id);
  }
  for (std::size_t i = 0; is_sound && i < lineages_.size(); ++i) {
    const Lineage& lineage = lineages_[i];
    is_sound = lineage.species < species && is_place(lineage.parent, i) && is_place(lineage.band, bands.size()) &&
               (lineage.parent < 0 ? lineage.band >= 0 : lineages_[lineage.parent].first_id < lineage.first_id) &&
               (lineage.band < 0 || (bands[lineage.band].first_id == lineage.first_id &&
                                     (bands[lineage.band].parent < 0) == (lineage.parent < 0)));
  }
  for (const Member& member : members_) is_sound = is_sound && member.lineage < lineages_.size();
  for (const i64 root : roots_) is_sound = is_sound && is_place(root, lineages_.size());
  for (const std::vector<u32>& row : table_.counts) is_sound = is_sound && row.size() <= bands.size();
  if (!is_sound) checkpoint.damaged("its lineages do not fit together");
}

}  // namespace biota::host::critters
