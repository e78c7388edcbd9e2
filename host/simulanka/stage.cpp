#include "host/simulanka/stage.hpp"

#include <fmt/format.h>

namespace biota::host::simulanka {

void Stage::begin_snapshot() { before_ = world.cells; }

void Stage::begin_run(i32 self) {
  self_ = self;
  for (auto& [list, items] : own_lists_) changed_lists_[list] = std::move(items);
  own_lists_.clear();
  first_new_list_ = before_.empty() ? 0 : static_cast<i32>(world.lists.size());
}

void Stage::end_step() {
  before_.clear();
  begin_run(0);
  for (auto& [list, items] : changed_lists_) world.lists[list] = std::move(items);
  changed_lists_.clear();
  for (const Write& write : writes_) world.at(write.slot, write.property) = write.value;
  writes_.clear();
  positions_.reset();
  admit();
}

void Stage::admit() {
  const i32 first = world.count + 1;
  world.cells.insert(world.cells.end(), spawned_.begin(), spawned_.end());
  world.count += static_cast<i32>(spawned_.size() / world.properties);
  spawned_.clear();
  for (i32 slot = first; slot <= world.count && positions_; ++slot) standing_with(slot).insert(slot);
}

i32 Stage::slot_of(Value who) const {
  if (who.kind != Kind::individual) return 0;
  const i32 parent = who.bits >> k::parent_shift;
  return parent > 0 ? world.count + parent : who.bits;
}

Value Stage::read(i32 slot, int property) const {
  return before_.empty() || slot == self_ ? world.at(slot, property) : before_[slot * world.properties + property];
}

void Stage::write(i32 slot, int property, Value value) {
  if (slot == 0) return;
  if (!before_.empty() && slot != self_) return writes_.push_back({slot, property, value});
  const bool moves =
      positions_ && before_.empty() && slot <= world.count && (property == k::x_property || property == k::y_property);
  if (moves) standing_with(slot).erase(slot);
  world.at(slot, property) = value;
  if (moves) standing_with(slot).insert(slot);
}

std::set<i32>& Stage::standing_with(i32 slot) {
  const Value* cells = (before_.empty() ? world.cells : before_).data() + slot * world.properties;
  return (*positions_)[{cells[k::x_property].bits, cells[k::y_property].bits}];
}

Value Stage::find(i32 x, i32 y) {
  if (!positions_) {
    positions_.emplace();
    for (i32 slot = 1; slot <= world.count; ++slot) standing_with(slot).insert(slot);
  }
  const auto found = positions_->find({x, y});
  if (found == positions_->end() || found->second.empty()) return {};
  return {*found->second.rbegin(), Kind::individual};
}

void Stage::spawn(const std::vector<Value>& properties, Span where) {
  if (world.count + spawned_.size() / world.properties == k::max_individuals)
    throw Fault{where, fmt::format("a world cannot hold more than {} individuals", k::max_individuals)};
  spawned_.insert(spawned_.end(), properties.begin(), properties.end());
}

const List& Stage::items(Value list) const {
  const auto own = own_lists_.find(k::only(list, Kind::list));
  return own != own_lists_.end() ? own->second : world.lists[k::only(list, Kind::list)];
}

List& Stage::items_to_change(Value list) {
  if (list.bits >= first_new_list_) return world.lists[list.bits];
  return own_lists_.try_emplace(list.bits, world.lists[list.bits]).first->second;
}

}  // namespace biota::host::simulanka
