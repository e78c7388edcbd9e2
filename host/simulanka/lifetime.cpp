#include "host/simulanka/lifetime.hpp"

#include <fmt/format.h>

#include "host/simulanka/interpreter.hpp"

namespace biota::host::simulanka {
namespace {

bool has_cycle(const World& world, i32 root) {
  enum class Mark : u8 { unseen, open, done };
  std::vector<Mark> marks(world.lists.size());
  std::vector<std::pair<i32, std::size_t>> path{{root, 0}};
  while (!path.empty()) {
    const auto [list, next] = path.back();
    ++path.back().second;
    marks[list] = next < world.lists[list].size() ? Mark::open : Mark::done;
    if (marks[list] == Mark::done) {
      path.pop_back();
      continue;
    }
    const i32 inner = k::only(world.lists[list][next], Kind::list);
    if (marks[inner] == Mark::open) return true;
    if (marks[inner] == Mark::unseen) path.emplace_back(inner, 0);
  }
  return false;
}

}  // namespace

Lifetime::Lifetime(const Program& program, const Origin& origin, u64 patience)
    : program_(program),
      stage_(program),
      generation_key_(generation_key(origin.seed, origin.generation)),
      generation_(origin.generation),
      index_(origin.index) {
  stage_.patience = patience;
  World& world = stage_.world;
  if (origin.parents.empty()) {
    run_block(program, program.spawn, stage_, 0, moment_key(generation_key(origin.seed, 0), index_, k::Moment::spawn));
    if (generation_ > 0) stage_.output.clear();
    return;
  }
  world.count = origin.parents[0].count;
  world.set_slots(world.count);
  for (i32 slot = 1; slot <= world.count; ++slot) inherit(slot, origin.parents[0], slot);
  if (origin.parents.size() > 1) cross(origin.parents[0], origin.parents[1]);
  if (index_ < std::min<u64>(program.elite, survivors_of(program))) return;
  for (i32 slot = 1; slot <= world.count; ++slot) {
    run_block(program, program.mutation, stage_, slot, key(k::Moment::mutation));
    tidy();
  }
}

kernels::RandomKey Lifetime::key(k::Moment moment, i32 step) const {
  return moment_key(generation_key_, index_, moment, step);
}

void Lifetime::inherit(i32 slot, const World& parent, i32 parent_slot) {
  const i32 species = parent.at(parent_slot, k::birth_property).bits;
  for (int property = 0; property < std::ssize(program_.properties); ++property) {
    const Value fresh = property == k::species_property ? Value{species + 1, Kind::string} : Value{};
    stage_.world.at(slot, property) = is_inherited(program_.species[species], property)
                                          ? copy(parent, parent.at(parent_slot, property), property)
                                          : fresh;
  }
}

Value Lifetime::copy(const World& parent, Value value, int property) {
  World& world = stage_.world;
  const std::size_t first = world.lists.size();
  const auto fault = [&](const std::string& why) {
    return Fault{program_.property_spans[property],
                 fmt::format("'{}' cannot be inherited: {}", program_.properties[property].name, why)};
  };
  const auto shallow = [&](Value item) {
    if (item.kind == Kind::individual && item.bits > world.count) return Value{};
    if (item.kind != Kind::list) return item;
    // With more copies than originals some list has been met twice, so it is worth looking for a cycle, once.
    if (world.lists.size() - first == parent.lists.size() && has_cycle(parent, value.bits))
      throw fault("it holds a list that contains itself");
    inherited_ += 1 + std::ssize(parent.lists[item.bits]);
    if (inherited_ > k::max_inherited) {
      throw fault(has_cycle(parent, value.bits) ? "it holds a list that contains itself"
                                                : fmt::format("the world's lists pass {} items", k::max_inherited));
    }
    return world.add_list(parent.lists[item.bits]);
  };
  const Value copied = shallow(value);
  for (std::size_t list = first; list < world.lists.size(); ++list) {
    // NOLINTNEXTLINE(modernize-loop-convert): copying an item adds to `world.lists`.
    for (std::size_t i = 0; i < world.lists[list].size(); ++i) {
      const Value item = shallow(world.lists[list][i]);
      world.lists[list][i] = item;
    }
  }
  return copied;
}

void Lifetime::cross(const World& first, const World& second) {
  World& world = stage_.world;
  for (i32 slot = 1; slot <= std::min(first.count, second.count); ++slot) {
    world.set_slots(world.count + 2);
    for (const auto& [parent_slot, parent] :
         {std::pair(world.count + 1, &first), std::pair(world.count + 2, &second)}) {
      inherit(parent_slot, *parent, slot);
      world.at(parent_slot, k::fitness_property) = parent->at(slot, k::fitness_property);
    }
    run_block(program_, program_.crossover, stage_, slot, key(k::Moment::crossover));
    world.set_slots(world.count);
    tidy();
  }
  const auto parents_become_children = [](std::vector<Value>& values) {
    for (Value& value : values) value.bits &= value.kind == Kind::individual ? k::child_bits : -1;
  };
  parents_become_children(world.cells);
  std::ranges::for_each(world.lists, parents_become_children);
}

void Lifetime::tidy() {
  World& world = stage_.world;
  if (world.lists.size() <= tidy_at_) return;
  world.drop_unused_lists();
  tidy_at_ = 2 * world.lists.size() + world.count + 64;
}

void Lifetime::advance_to(i32 step) {
  World& world = stage_.world;
  for (; step_ < step; ++step_) {
    const kernels::RandomKey step_key = key(k::Moment::first_step, step_);
    if (program_.snapshot) stage_.begin_snapshot();
    for (i32 slot = 1; slot <= world.count; ++slot) run_block(program_, program_.routine, stage_, slot, step_key);
    updates_ += world.count;
    stage_.end_step();
    tidy();
  }
  if (step_ < program_.steps || scored_) return;
  scored_ = true;
  for (i32 slot = 1; slot <= world.count; ++slot) {
    const i32 score = run_block(program_, program_.fitness, stage_, slot, key(k::Moment::fitness));
    world.at(slot, k::fitness_property) = {score, Kind::integer};
    tidy();
  }
  for (i32 slot = 1; slot <= world.count; ++slot) {
    const i32 score = world.at(slot, k::fitness_property).bits;
    world.fitness = slot == 1 ? score : std::max(world.fitness, score);
  }
}

void Lifetime::complete() {
  if (generation_ > 0) advance_to(program_.steps);
}

World Lifetime::take_world() {
  stage_.world.drop_unused_lists();
  return std::move(stage_.world);
}

}  // namespace biota::host::simulanka
