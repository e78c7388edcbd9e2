// The reference's life of one world through one generation: birth, steps and score. All may throw a Fault.
#pragma once

#include "host/simulanka/stage.hpp"

namespace biota::host::simulanka {

class Lifetime {
 public:
  /// Founds or breeds the world. The output of SPAWN belongs to generation 0 alone.
  Lifetime(const Program& program, const Origin& origin, u64 patience = ~u64{0});

  /// Takes the steps up to that one, and scores the world after the last.
  void advance_to(i32 step);
  /// The whole generation. Generation 0 has no steps and no score.
  void complete();

  i32 step() const { return step_; }
  u64 updates() const { return updates_; }
  const World& world() const { return stage_.world; }
  World take_world();
  const std::vector<Value>& output() const { return stage_.output; }

 private:
  kernels::RandomKey key(k::Moment moment, i32 step = 0) const;
  void inherit(i32 slot, const World& parent, i32 parent_slot);
  Value copy(const World& parent, Value value, int property);
  void cross(const World& first, const World& second);
  void tidy();

  const Program& program_;
  Stage stage_;
  kernels::RandomKey generation_key_;
  u64 generation_;
  u64 index_;
  i32 step_ = 0;
  bool scored_ = false;
  u64 updates_ = 0;
  i64 inherited_ = 0;
  std::size_t tidy_at_ = 0;
};

}  // namespace biota::host::simulanka
