#include "dsl/rules/marked_rules.hpp"

#include "base/error.hpp"
#include "base/text.hpp"

namespace biota::dsl::rules {
namespace {

/// Close to those that the community knows the states by, and light enough for a dark ground.
constexpr u32 mark_colours[] = {0x0B1420, 0x5BF08A, 0x1F3A93, 0xF4F7F2, 0xE5484D, 0xF5D90A, 0x6F7780,
                                0xF76BB8, 0x8A35A8, 0x38BDF8, 0x1B4F7A, 0x45DCCB, 0x16784D, 0xFFFFFF,
                                0xF76B4F, 0xF59585, 0xD57498, 0xF9A826, 0xEFDDB3, 0x22E8F0, 0xB9BEC4,
                                0xC4F57F, 0xF9BBC6, 0x1FF09A, 0x101A28, 0xF52A85};

}  // namespace

std::string_view marking_suffix(std::string_view text) {
  return text.ends_with("history") ? "History" : text.ends_with("super") ? "Super" : "";
}

Rule with_marks(const Rule& plain, std::string_view suffix) {
  const auto& map = std::get<MapRule>(plain.transition);
  if (plain.states != 2 || plain.standard_name.starts_with('W'))
    throw Error("{} goes only after a rule of two states, such as B3/S23", suffix);
  if (map.lives[0]) throw Error("{} cannot go after a rule with B0", suffix);
  const int states = suffix == "Super" ? MarkedRule::super_states : MarkedRule::history_states;
  return {.states = states,
          .transition = MarkedRule{map},
          .colours = {std::begin(mark_colours), std::begin(mark_colours) + states},
          .standard_name = (plain.standard_name == "B3/S23" ? "Life" : plain.standard_name) + std::string(suffix)};
}

}  // namespace biota::dsl::rules
