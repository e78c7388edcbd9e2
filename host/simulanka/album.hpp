// The best world of each recent generation, for browsing and replay.
#pragma once

#include <deque>

#include "host/simulanka/world.hpp"

namespace biota::host::simulanka {

struct Portrait {
  u64 generation = 0;
  i64 average = 0;
  World world;
  /// Nothing for generation 0, which has no steps, or for a champion from before anybody watched.
  std::optional<Origin> origin;
};

class Album {
 public:
  static constexpr std::size_t most_generations = 100;

  /// Drops the oldest beyond `most_generations`, or sooner if the worlds would take more than a gigabyte.
  void add(Portrait portrait) {
    bytes_ += bytes_of(portraits_.emplace_back(std::move(portrait)));
    while (portraits_.size() > most_generations || (bytes_ > 1 << 30 && portraits_.size() > 1)) {
      bytes_ -= bytes_of(portraits_.front());
      portraits_.pop_front();
    }
  }

  const std::deque<Portrait>& portraits() const { return portraits_; }

 private:
  static std::size_t bytes_of(const Portrait& portrait) {
    std::size_t values = portrait.world.cells.size();
    for (const List& list : portrait.world.lists) values += list.size() + 4;
    return sizeof(Value) * values * (1 + (portrait.origin ? portrait.origin->parents.size() : 0));
  }

  std::deque<Portrait> portraits_;
  std::size_t bytes_ = 0;
};

}  // namespace biota::host::simulanka
