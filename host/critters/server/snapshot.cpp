#include "host/critters/server/snapshot.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <charconv>
#include <chrono>

#include "dsl/critter/printer.hpp"

namespace biota::host::critters {
namespace {

constexpr std::size_t most_deaths = 100'000;
constexpr std::size_t deaths_in_whole_state = 1000;

void put(std::string& out, std::string_view before, i64 number) {
  std::array<char, 24> digits{};
  out += before;
  out.append(digits.data(), std::to_chars(digits.begin(), digits.end(), number).ptr);
}

void put_hex(std::string& out, Place place, std::string_view type) {
  put(out, R"(,{"row":)", place.row);
  put(out, R"(,"col":)", place.column);
  out.append(R"(,"type":")").append(type) += '"';
}

bool comes_before(Place a, Place b) { return std::pair(a.column, a.row) < std::pair(b.column, b.row); }

/// Turns the items from `start`, each with a comma before it, into an array.
void bracket(std::string& out, std::size_t start) {
  out.replace(start, 1, "[");
  out += ']';
}

/// Versions start from the time, so that they go on rising when a server restarts.
u64 milliseconds_now() {
  using namespace std::chrono;
  return duration_cast<milliseconds>(system_clock::now().time_since_epoch()).count();
}

}  // namespace

Capture::Capture(CritterSimulation& simulation, std::shared_ptr<const Owners> its_owners)
    : world{simulation.setting(), simulation.engine().ground(), {}},
      step(simulation.step()),
      next_id(simulation.next_id()),
      owners(std::move(its_owners)) {
  simulation.engine().visit_critters([&](const Critter& critter) { world.critters.push_back(critter); });
}

Snapshot::Snapshot(const Capture& capture, const Snapshot* previous)
    : version_(previous != nullptr ? previous->version_ + 1 : milliseconds_now()),
      first_version_(previous != nullptr ? previous->first_version_ : version_),
      step_(capture.step),
      next_id_(capture.next_id),
      name_(capture.world.setting.name),
      laws_(capture.world.setting.laws),
      owners_(capture.owners) {
  describe_hexes(capture.world, previous);
  if (previous != nullptr) compare_with(*previous);
  for (std::size_t place = 0; place < entries_.size(); ++place) {
    if (entries_[place].id != 0) living_.emplace_back(entries_[place].id, place);
  }
  std::sort(living_.begin(), living_.end());
  note_deaths(previous);
}

void Snapshot::describe_hexes(const World& world, const Snapshot* previous) {
  std::vector<std::string> species;
  for (const std::string& name : world.setting.species) species.push_back(model::to_text(name));
  HexArray<u32> occupants(laws_.map());
  for (u32 place = 0; place < world.critters.size(); ++place) occupants[world.critters[place].spot] = place + 1;
  if (previous != nullptr) text_.reserve(previous->text_.size() * 9 / 8);

  for_each_hex(laws_.map(), [&](Spot spot) {
    const i32 ground = world.ground[spot];
    if (ground == 0 && occupants[spot] == 0) return;
    Entry& entry = entries_.emplace_back(Entry{dsl::critter::place_of(spot, laws_.dialect), version_, text_.size()});
    put_hex(text_, entry.place, occupants[spot] != 0 ? "critter" : ground > 0 ? "food" : "rock");
    if (ground > 0) put(text_, R"(,"value":)", ground);
    if (occupants[spot] != 0) {
      const Critter& critter = world.critters[occupants[spot] - 1];
      text_.append(R"(,"species_id":)") += species[critter.species];
      describe_critter(critter, entry, previous);
    }
    entry.end = text_.size();
  });
}

void Snapshot::describe_critter(const Critter& critter, Entry& entry, const Snapshot* previous) {
  put(text_, R"(,"id":)", static_cast<i64>(critter.id));
  put(text_, R"(,"direction":)", critter.direction);
  for (i32 i = 0; i < critter.fixed[critters::k::memsize_entry]; ++i)
    put(text_, i == 0 ? R"(,"mem":[)" : ",", critter.mem(i, laws_.dialect));
  text_ += ']';
  entry.id = critter.id;
  entry.rules = critter.rules->digest;
  entry.last_rule = critter.last_rule;
  std::shared_ptr<const std::string>& program = programs_[entry.rules];
  if (!program && previous != nullptr && previous->programs_.contains(entry.rules))
    program = previous->programs_.at(entry.rules);
  if (!program)
    program = std::make_shared<std::string>(model::to_text(dsl::critter::to_text(critter.rules->tree, laws_.dialect)));
}

/// Keeps the old version of each hex that is as it was, and adds those that are now empty.
void Snapshot::compare_with(const Snapshot& previous) {
  std::vector<Entry> merged;
  merged.reserve(previous.entries_.size() + entries_.size() / 8);
  auto now = entries_.begin();
  for (const Entry& old : previous.entries_) {
    while (now != entries_.end() && comes_before(now->place, old.place)) merged.push_back(*now++);
    if (now == entries_.end() || comes_before(old.place, now->place)) {
      merged.push_back({old.place, old.is_empty ? old.changed : version_, 0, 0, true});
      continue;
    }
    Entry& entry = merged.emplace_back(*now++);
    if (owners_ == previous.owners_ && entry.rules == old.rules && entry.last_rule == old.last_rule &&
        text_of(entry) == previous.text_of(old))
      entry.changed = old.changed;
  }
  merged.insert(merged.end(), now, entries_.end());
  entries_ = std::move(merged);
}

void Snapshot::note_deaths(const Snapshot* previous) {
  const auto note = [&](u64 id) {
    if (find(id) == nullptr) deaths_.push_back({version_, id});
  };
  u64 unseen = 1;
  if (previous != nullptr) {
    deaths_ = previous->deaths_;
    for (const auto& living : previous->living_) note(living.first);
    if (owners_ == previous->owners_) unseen = previous->next_id_;
  }
  for (u64 id = std::max(unseen, next_id_ - std::min<u64>(next_id_, most_deaths)); id < next_id_; ++id) note(id);
  if (deaths_.size() > most_deaths) deaths_.erase(deaths_.begin(), deaths_.end() - most_deaths);
}

const Snapshot::Entry* Snapshot::find(u64 id) const {
  const auto found = std::lower_bound(living_.begin(), living_.end(), std::pair(id, std::size_t{0}));
  return found != living_.end() && found->first == id ? &entries_[found->second] : nullptr;
}

void Snapshot::append(std::string& out, const Entry& entry, const Caller& caller) const {
  if (entry.is_empty) put_hex(out, entry.place, "nothing");
  out += text_of(entry);
  if (entry.id != 0 && owners_->may_read(caller, entry.id)) {
    out.append(R"(,"program":)") += *programs_.at(entry.rules);
    put(out, R"(,"recently_executed_rule":)", entry.last_rule);
  }
  out += '}';
}

/// Those that have no entry.
void Snapshot::append_empty_hexes(std::string& out, const Region& region) const {
  auto entry = entries_.begin();
  for_each_hex(laws_.map(), [&](Spot spot) {
    const Place place = dsl::critter::place_of(spot, laws_.dialect);
    while (entry != entries_.end() && comes_before(entry->place, place)) ++entry;
    if (region.holds(place) && (entry == entries_.end() || comes_before(place, entry->place)))
      append(out, {place, 0, 0, 0, true}, {});
  });
}

std::vector<u64> Snapshot::dead_since(u64 since) const {
  std::vector<u64> ids;
  for (auto death = deaths_.rbegin(); death != deaths_.rend() && death->version > since; ++death) {
    if (since == 0 && ids.size() == deaths_in_whole_state) break;
    // A later world uses the same ids.
    if (find(death->id) == nullptr) ids.push_back(death->id);
  }
  std::sort(ids.begin(), ids.end());
  ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
  return ids;
}

std::string Snapshot::world(const Caller& caller, i64 since, const Region& region, f64 rate) const {
  if (since < 0 || static_cast<u64>(since) > version_)
    throw model::Refusal("'update_since' must be from 0 to the current version, {}", version_);
  if (region.from_col > region.to_col || region.from_row > region.to_row)
    throw model::Refusal("the region ends before it starts");
  const auto known = static_cast<u64>(since);
  std::string out = fmt::format(
      R"({{"current_timestep":{},"current_version_number":{},"update_since":{},"rate":{},"name":{},"population":{},)"
      R"("rows":{},"cols":{},"dead_critters":[{}],"state":)",
      step_, version_, since, rate, model::to_text(name_), living_.size(), laws_.rows, laws_.columns,
      fmt::join(dead_since(known), ","));
  const std::size_t start = out.size();
  if (known < version_) out.reserve(start + text_.size() * 5 / 4);
  for (const Entry& entry : entries_) {
    if (entry.changed > known && region.holds(entry.place) && (known > 0 || !entry.is_empty))
      append(out, entry, caller);
  }
  if (known > 0 && known < first_version_) append_empty_hexes(out, region);
  bracket(out, start);
  out += '}';
  return out;
}

std::string Snapshot::critters(const Caller& caller) const {
  std::string out;
  for (const auto& living : living_) append(out, entries_[living.second], caller);
  bracket(out, 0);
  return out;
}

std::string Snapshot::critter(const Caller& caller, u64 id) const {
  const Entry* entry = find(id);
  if (entry == nullptr) throw model::NotFound("there is no critter {}", id);
  std::string out;
  append(out, *entry, caller);
  return out.substr(1);
}

}  // namespace biota::host::critters
