// A critter world at one moment, as JSON ready to send, with the version at which each hex last changed.
#pragma once

#include "host/critters/critter_simulation.hpp"
#include "host/critters/server/owners.hpp"

namespace biota::host::critters {

/// Inclusive.
struct Region {
  i64 from_col, to_col, from_row, to_row;

  bool holds(Place place) const {
    return place.column >= from_col && place.column <= to_col && place.row >= from_row && place.row <= to_row;
  }
};

/// What has to be copied while the world stands still.
struct Capture {
  Capture(CritterSimulation& simulation, std::shared_ptr<const Owners> its_owners);

  World world;
  u64 step;
  u64 next_id;
  /// Each world has its own.
  std::shared_ptr<const Owners> owners;
};

/// It never changes, so any number of threads may read it.
class Snapshot {
 public:
  /// `previous` may be null, or of another world.
  Snapshot(const Capture& capture, const Snapshot* previous);

  /// The bodies of GET /world, /critters and /critter/ID. A `since` of 0 gives the whole state.
  std::string world(const Caller& caller, i64 since, const Region& region, f64 rate) const;
  std::string critters(const Caller& caller) const;
  std::string critter(const Caller& caller, u64 id) const;

 private:
  /// A hex that holds something, or once did.
  struct Entry {
    Place place;
    u64 changed = 0;
    /// In `text_`: a comma, then the object without its closing brace.
    std::size_t begin = 0;
    std::size_t end = 0;
    bool is_empty = false;
    /// Of a critter, and otherwise 0.
    u64 id = 0;
    u64 rules = 0;
    i32 last_rule = 0;
  };
  struct Death {
    u64 version;
    u64 id;
  };

  void describe_hexes(const World& world, const Snapshot* previous);
  void describe_critter(const Critter& critter, Entry& entry, const Snapshot* previous);
  void compare_with(const Snapshot& previous);
  void note_deaths(const Snapshot* previous);
  std::string_view text_of(const Entry& entry) const { return {text_.data() + entry.begin, entry.end - entry.begin}; }
  const Entry* find(u64 id) const;
  void append(std::string& out, const Entry& entry, const Caller& caller) const;
  void append_empty_hexes(std::string& out, const Region& region) const;
  std::vector<u64> dead_since(u64 since) const;

  u64 version_;
  /// What a client had before this version is unknown.
  u64 first_version_;
  u64 step_;
  u64 next_id_;
  std::string name_;
  Laws laws_;
  std::shared_ptr<const Owners> owners_;

  std::string text_;
  /// By column, then row.
  std::vector<Entry> entries_;
  /// Ids and their places in `entries_`, in order.
  std::vector<std::pair<u64, std::size_t>> living_;
  std::vector<Death> deaths_;
  /// As JSON strings, by digest.
  std::map<u64, std::shared_ptr<const std::string>> programs_;
};

}  // namespace biota::host::critters
