#include "host/simulanka/world.hpp"

#include <unordered_map>

namespace biota::host::simulanka {

Value World::add_list(List items) {
  lists.push_back(std::move(items));
  return {static_cast<i32>(lists.size() - 1), Kind::list};
}

void World::gather_lists(const std::function<List(i32)>& items_of) {
  std::unordered_map<i32, i32> numbers;
  std::vector<i32> met{0};
  const auto renumber = [&](std::vector<Value>& values) {
    for (Value& value : values) {
      if (value.kind != Kind::list) continue;
      const auto [place, is_new] = numbers.try_emplace(value.bits, static_cast<i32>(met.size()));
      if (is_new) met.push_back(value.bits);
      value.bits = place->second;
    }
  };
  renumber(cells);
  std::vector<List> gathered(1);
  while (gathered.size() < met.size()) renumber(gathered.emplace_back(items_of(met[gathered.size()])));
  lists = std::move(gathered);
}

void World::drop_unused_lists() {
  gather_lists([&](i32 list) { return std::move(lists[list]); });
}

std::vector<u32> parent_ranks(const Program& program, u64 generation, u64 index) {
  if (generation <= 1) return {};
  const u32 survivors = survivors_of(program);
  std::vector<u32> ranks{static_cast<u32>(index % survivors)};
  if (index >= survivors && !program.crossover.variants.empty()) ranks.push_back((index + 1) % survivors);
  return ranks;
}

}  // namespace biota::host::simulanka
