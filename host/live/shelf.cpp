#include "host/live/shelf.hpp"

#include <algorithm>

#include "host/system/stopwatch.hpp"

namespace biota::host::live {
namespace {

/// A model works this many times as long as its last snapshot took before it takes another, so they cost it 4%.
constexpr double work_per_snapshot = 24;
/// No more than this need be done again to reach any step of a small model, which is quick enough to drag through.
constexpr double shortest_interval = 0.04;
constexpr std::size_t most_snapshots = 400;

u64 memory_of(const Shelf::Kept& kept) {
  return kept.snapshot.other_bytes + (kept.is_on_disk ? 0 : kept.snapshot.bulk.bytes());
}

}  // namespace

void Shelf::count_change(u64 leg, u64 bytes) {
  change_bytes_[leg] += bytes;
  used_ += bytes;
}

void Shelf::forget(u64 leg) {
  if (const auto counted = change_bytes_.extract(leg)) used_ -= counted.mapped();
  for (auto place = kept_.begin(); place != kept_.end();) {
    if (const auto each = place++; each->mark.leg == leg) drop(each);
  }
}

void Shelf::drop(Place place) {
  used_ -= memory_of(*place);
  kept_.erase(place);
}

void Shelf::add_first(const Mark& mark, const Taker& take, const Locator& is_on_line) {
  note_return(mark);
  add(mark, true, take, is_on_line);
}

void Shelf::add_if_due(const Mark& mark, const Taker& take, const Locator& is_on_line) {
  if (budget_ == 0 || mark.work < next_due_) return;
  // A stretch that is being gone over again may have all that it needs.
  if (const Kept* before = latest_before(mark, 0, is_on_line)) {
    next_due_ = (before->mark < mark ? before->mark.work : mark.work) + interval_;
    if (mark.work < next_due_) return;
  }
  try {
    add(mark, false, take, is_on_line);
  } catch (const Error&) {
    // A way back to this moment is then only longer.
    interval_ = std::max(2 * interval_, shortest_interval);
    note_return(mark);
  }
}

void Shelf::add(const Mark& mark, bool is_first, const Taker& take, const Locator& is_on_line) {
  const system::Stopwatch stopwatch;
  const auto needs_disk = [&](u64 bytes) {
    if (make_room(bytes, mark, is_on_line)) return false;
    if (!is_first) throw Error("the budget has no room for a snapshot");
    return true;
  };
  bool is_on_disk = false;
  model::Snapshot snapshot = take([&](u64 bytes) {
    is_on_disk = needs_disk(bytes);
    if (is_on_disk) return system::Pages::on_disk(bytes);
    system::require_memory(static_cast<double>(bytes), "a snapshot");
    system::Pages pages(bytes);
    pages.populate();
    return pages;
  });
  Kept kept{mark, std::move(snapshot), is_first, is_on_disk};
  if (needs_disk(memory_of(kept)) && !is_on_disk) move_to_disk(kept);
  used_ += memory_of(kept_.emplace_back(std::move(kept)));
  interval_ = std::max(shortest_interval, work_per_snapshot * stopwatch.seconds());
  note_return(mark);
}

void Shelf::move_to_disk(Kept& kept) {
  system::Pages file = system::Pages::on_disk(kept.snapshot.bulk.bytes());
  std::copy_n(kept.snapshot.bulk.data(), kept.snapshot.bulk.bytes(), file.data());
  kept.snapshot.bulk = std::move(file);
  kept.is_on_disk = true;
}

bool Shelf::make_room(u64 bytes, const Mark& present, const Locator& is_on_line) {
  if (bytes > budget_) return false;
  while (used_ + bytes > budget_ || kept_.size() >= most_snapshots) {
    const bool is_full = used_ + bytes > budget_;
    const auto spare = least_useful(present, is_on_line);
    const auto first = std::ranges::find_if(kept_, [](const Kept& each) { return each.is_first && !each.is_on_disk; });
    // What other runs have in memory goes before any of this line's own.
    const bool moves = is_full && first != kept_.end() &&
                       (spare == kept_.end() || (is_on_line(spare->mark) && !is_on_line(first->mark)));
    if (moves) {
      const u64 before = memory_of(*first);
      move_to_disk(*first);
      used_ -= before - memory_of(*first);
    } else if (spare != kept_.end()) {
      drop(spare);
    } else {
      return !is_full;
    }
  }
  return true;
}

/// The oldest that is off the line, or else the one that leaves the smallest gap for its distance from the present.
Shelf::Place Shelf::least_useful(const Mark& present, const Locator& is_on_line) {
  std::vector<Place> line;
  for (auto place = kept_.begin(); place != kept_.end(); ++place) {
    if (is_on_line(place->mark)) {
      line.push_back(place);
    } else if (!place->is_first) {
      return place;
    }
  }
  std::ranges::sort(line, [](Place a, Place b) { return a->mark < b->mark; });
  auto chosen = kept_.end();
  double least = 0;
  for (std::size_t i = 1; i < line.size(); ++i) {
    const double end = std::max(line.back()->mark.work, present.work);
    const double gap = (i + 1 < line.size() ? line[i + 1]->mark.work : end) - line[i - 1]->mark.work;
    // The far past keeps about a tenth of the density of the near.
    const double loss = gap / (std::abs(present.work - line[i]->mark.work) + end / 10);
    if (chosen == kept_.end() || loss < least) std::tie(chosen, least) = std::pair(line[i], loss);
  }
  return chosen;
}

const Shelf::Kept* Shelf::latest_before(const Mark& mark, u64 lead, const Locator& is_on_line) const {
  const Kept* best = nullptr;
  for (const Kept& kept : kept_) {
    const bool is_in_time = kept.is_first || (!(mark < kept.mark) && kept.mark.step + lead <= mark.step);
    if (is_in_time && (best == nullptr || best->mark < kept.mark) && is_on_line(kept.mark)) best = &kept;
  }
  return best;
}

}  // namespace biota::host::live
