#include "dsl/critter/constants.hpp"

#include <algorithm>
#include <variant>

#include "dsl/common/error.hpp"
#include "dsl/common/text.hpp"

namespace biota::dsl::critter {
namespace {

namespace limits = kernels::critters;

/// With the limits on abilities and rules, costs up to this cannot overflow 64 bits.
constexpr f64 most = 1'000'000;

struct Constant {
  std::string_view name;
  std::variant<i32 Laws::*, f64 Laws::*> member;
  f64 lowest = 0;
  f64 highest = most;
  /// What is added to the given value. Such a constant is another way to say one of the rest.
  i32 offset = 0;
};

constexpr Constant constants[] = {
    {"BASE_DAMAGE", &Laws::base_damage},
    {"DAMAGE_INC", &Laws::damage_inc, -most},
    {"ENERGY_PER_SIZE", &Laws::energy_per_size, 1, limits::max_int},
    {"FOOD_PER_SIZE", &Laws::food_per_size, 0, limits::max_int},
    {"MAX_SMELL_DISTANCE", &Laws::max_smell_distance, 0, limits::max_smell_distance},
    {"ROCK_VALUE", &Laws::rock_value, -limits::max_int, limits::max_int},
    {"COLUMNS", &Laws::columns, 1},
    {"ROWS", &Laws::rows, 1},
    {"MAX_COLUMN", &Laws::columns, 0, most - 1, 1},
    {"MAX_ROW", &Laws::rows, 0, most - 1, 1},
    {"MAX_RULES_PER_TURN", &Laws::max_rules_per_turn, 1},
    {"SOLAR_FLUX", &Laws::solar_flux},
    {"MOVE_COST", &Laws::move_cost},
    {"ATTACK_COST", &Laws::attack_cost},
    {"GROW_COST", &Laws::grow_cost},
    {"BUD_COST", &Laws::bud_cost},
    {"MATE_COST", &Laws::mate_cost},
    {"RULE_COST", &Laws::rule_cost},
    {"ABILITY_COST", &Laws::ability_cost},
    {"INITIAL_ENERGY", &Laws::initial_energy, 1, limits::max_int},
    {"MIN_MEMORY", &Laws::min_memory, limits::fixed_entries, limits::max_memory},
    {"MUTATION_RATE", &Laws::mutation_rate, 0, 1},
    {"MANNA_COUNT", &Laws::manna_count, 0, 1000},
    {"MANNA_AMOUNT", &Laws::manna_amount, 0, limits::max_food},
};

const Constant* find(std::string_view name) {
  const std::string wanted = lower_case(name);
  const Constant* found = std::find_if(std::begin(constants), std::end(constants),
                                       [&](const Constant& c) { return lower_case(c.name) == wanted; });
  return found == std::end(constants) ? nullptr : found;
}

std::vector<std::string> names() {
  std::vector<std::string> all;
  for (const Constant& constant : constants) all.emplace_back(constant.name);
  return all;
}

/// Gives what is wrong with the value, or nothing.
std::optional<std::string> assign(const Constant& constant, std::string_view text, Laws& laws) {
  const std::optional<f64> value = parse_number<f64>(text);
  const auto* whole = std::get_if<i32 Laws::*>(&constant.member);
  if (!value || !(*value >= constant.lowest && *value <= constant.highest) ||
      (whole != nullptr && *value != static_cast<i32>(*value))) {
    return fmt::format("{} must be a {} from {} to {}, not '{}'", constant.name,
                       whole != nullptr ? "whole number" : "number", constant.lowest, constant.highest, text);
  }
  if (whole != nullptr) {
    laws.** whole = static_cast<i32>(*value) + constant.offset;
  } else {
    laws.*std::get<f64 Laws::*>(constant.member) = *value;
  }
  return std::nullopt;
}

}  // namespace

void apply_settings(const Settings& settings, Laws& laws) {
  for (const auto& [name, value] : settings) {
    const Constant* constant = find(name);
    if (constant == nullptr) return reject_unknown_settings({{name, value}}, names());
    if (const auto problem = assign(*constant, value, laws)) throw Error("--set {}={}: {}", name, value, *problem);
  }
}

Settings settings_of(const Laws& laws) {
  Settings settings;
  for (const Constant& constant : constants) {
    if (constant.offset != 0) continue;
    settings[std::string(constant.name)] =
        std::visit([&](auto member) { return fmt::format("{}", laws.*member); }, constant.member);
  }
  return settings;
}

void read_constant(Line& line, Laws& laws, Diagnostics& diagnostics) {
  const std::string_view name = line.take_word();
  const std::string_view word = line.take_word();
  const std::string_view value = word.substr(0, word.find('{'));
  const Constant* constant = find(name);
  if (constant == nullptr) {
    // The course's files changed from year to year, so a stranger is no error. A near miss is a slip.
    const std::string hint = suggestion(name, names());
    const std::string message = fmt::format("there is no constant '{}'", name);
    (hint.empty() ? diagnostics.warning(line.span_of(name), message + ", so this line is ignored")
                  : diagnostics.error(line.span_of(name), message))
        .help(hint);
  } else if (const auto problem = assign(*constant, value, laws)) {
    diagnostics.error(line.span_of(value), *problem).help(value == "=" ? "a line reads: NAME value {description}" : "");
  }
}

void read_constants_file(const Source& source, Laws& laws, const WarningSink& warn) {
  Diagnostics diagnostics(source);
  bool in_description = false;
  for (int number = 1; number <= source.line_count() && !diagnostics.saturated(); ++number) {
    Line line(source, number);
    const std::size_t brace = line.rest().find_last_of("{}");
    const bool continued = in_description && find(Line(line).take_word()) == nullptr;
    in_description = brace == std::string_view::npos ? continued : line.rest()[brace] == '{';
    if (!line.empty() && !continued && !line.rest().starts_with('{')) read_constant(line, laws, diagnostics);
  }
  diagnostics.finish(warn);
}

bool looks_like_constants(const Source& source) {
  for (int number = 1; number <= source.line_count(); ++number) {
    if (Line line(source, number); !line.empty()) return find(line.take_word()) != nullptr;
  }
  return false;
}

}  // namespace biota::dsl::critter
