#include "host/tuning/tunable.hpp"

namespace biota::host::tuning {
namespace {

std::string width_knob(const device::Device& device) { return device.target().is_cuda() ? "block" : "threads"; }

/// 0 if the device has none.
int width_of(const Placement& placement) {
  const std::vector<int> widths = placement.device->widths();
  const std::string chosen = placement.choice(width_knob(*placement.device));
  for (const int width : widths) {
    if (std::to_string(width) == chosen) return width;
  }
  return widths.empty() ? 0 : widths[0];
}

}  // namespace

std::string Placement::choice(const std::string& knob) const {
  const auto found = choices.find(knob);
  return found == choices.end() ? "" : found->second;
}

void Placement::set_width() const { device->set_width(width_of(*this)); }

std::vector<Knob> Tunable::knobs() const {
  std::vector<Knob> all = own_knobs();
  if (!can_rebuild()) std::erase_if(all, [](const Knob& knob) { return knob.rebuilds; });
  const int present = width_of(placement_);
  if (present == 0) return all;
  Knob width{width_knob(*placement_.device), std::to_string(present)};
  for (const int other : placement_.device->widths()) {
    if (other != present) width.alternatives.push_back(std::to_string(other));
  }
  all.insert(all.begin(), std::move(width));
  return all;
}

void Tunable::move_to(const Placement& next) {
  next.set_width();
  try {
    adopt(next);
  } catch (...) {
    placement_.set_width();
    throw;
  }
  placement_ = next;
}

}  // namespace biota::host::tuning
