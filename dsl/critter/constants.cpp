#include "dsl/critter/constants.hpp"

#include <algorithm>
#include <utility>
#include <variant>

#include "base/error.hpp"
#include "base/text.hpp"

namespace biota::dsl::critter {
namespace {

namespace limits = kernels::critters;

/// With the limits on abilities and rules, costs up to this cannot overflow 64 bits.
constexpr f64 most = 1'000'000;

constexpr std::string_view line_form = "a line reads: NAME value {description}";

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

/// The same for the two ways to give a side of the map.
std::string_view first_name_of(const Constant& constant) {
  return std::find_if(std::begin(constants), std::end(constants),
                      [&](const Constant& c) { return c.member == constant.member; })
      ->name;
}

/// Whether the line starts as a setting does, if perhaps with a misspelt name.
bool starts_with_setting(Line line) {
  const std::string_view name = line.take_word();
  return find(name) != nullptr || (parse_number<f64>(line.take_word()) && closest_word(name, names()));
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

void apply_settings(const Settings& settings, Laws& laws, const WarningSink& warn) {
  std::map<std::string_view, std::string> given;
  for (const auto& [name, value] : settings) {
    const Constant* constant = find(name);
    if (constant == nullptr) return reject_unknown_settings({{name, value}}, names());
    const Settings before = settings_of(laws);
    if (const auto problem = assign(*constant, value, laws)) throw Error("--set {}={}: {}", name, value, *problem);
    const auto [earlier, is_new] = given.emplace(first_name_of(*constant), name + '=' + value);
    if (!is_new && settings_of(laws) != before && warn)
      warn_of(warn, fmt::format("--set {}={} replaces --set {}", name, value, earlier->second));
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

void ConstantReader::read_setting(Line& line) {
  const std::string_view whole = line.rest();
  const std::string_view name = line.take_word();
  const std::string_view word = line.take_word();
  const std::string_view value = word.substr(0, word.find('{'));
  const std::string_view rest = whole.substr(value.data() + value.size() - whole.data());
  const Constant* constant = find(name);
  in_description_ = false;
  if (constant == nullptr) {
    // The course's files changed from year to year, so a stranger is no error. A near miss is a slip.
    const std::string hint = suggestion(name, names());
    const std::string message = fmt::format("there is no constant '{}'", name);
    (hint.empty() ? diagnostics_.warning(line.span_of(name), message + ", so this line is ignored")
                  : diagnostics_.error(line.span_of(name), message))
        .help(hint);
    skip_descriptions(rest);
    return;
  }
  if (const auto problem = assign(*constant, value, laws_)) {
    diagnostics_.error(line.span_of(value), *problem).help(value == "=" ? std::string(line_form) : "");
    skip_descriptions(rest);
    return;
  }
  note_setting(first_name_of(*constant), line.span_of(name));
  read_remainder(line, rest);
}

void ConstantReader::note_setting(std::string_view name, Span span) {
  const auto [earlier, is_new] = given_.emplace(name, span);
  if (is_new) return;
  diagnostics_.warning(span, fmt::format("{} is given twice, and this one counts", name))
      .note(std::exchange(earlier->second, span), "it was given here");
}

void ConstantReader::read_line(Line& line) {
  const bool is_description = in_description_ ? !starts_with_setting(line) : line.rest().starts_with('{');
  is_description ? read_remainder(line, line.rest()) : read_setting(line);
}

std::string_view ConstantReader::skip_descriptions(std::string_view text) {
  for (text = trim(text); in_description_ || text.starts_with('{') || text.starts_with('(');) {
    // Braces may run over several lines. Brackets end with theirs, and may nest.
    const std::size_t end = in_description_ || text[0] == '{' ? text.find('}') : text.rfind(')');
    if (end == std::string_view::npos) {
      in_description_ = in_description_ || text.starts_with('{');
      return "";
    }
    in_description_ = false;
    text = trim(text.substr(end + 1));
  }
  return text;
}

void ConstantReader::read_remainder(const Line& line, std::string_view text) {
  const std::string_view stray = skip_descriptions(text);
  if (stray.empty() || stray.starts_with('#')) return;
  const std::string_view outside = trim(stray.substr(0, stray.find('{')));
  const std::vector<std::string_view> words = split(outside, ' ');
  const auto is_name = [](std::string_view word) {
    word = word.substr(0, word.find_first_of("\t="));
    return find(word) != nullptr && word != lower_case(word);
  };
  if (is_digit(outside[0]) || std::any_of(words.begin(), words.end(), is_name)) {
    diagnostics_
        .error(line.span_of(outside),
               is_digit(outside[0]) ? "a value is one number, without spaces" : "each constant needs a line of its own")
        .help(std::string(line_form));
  } else {
    diagnostics_.warning(line.span_of(outside), "this is ignored").help(std::string(line_form));
  }
  if (stray.rfind('{') != std::string_view::npos) skip_descriptions(stray.substr(stray.rfind('{')));
}

void read_constants_file(const Source& source, Laws& laws, const WarningSink& warn) {
  Diagnostics diagnostics(source);
  ConstantReader reader(laws, diagnostics);
  for (int number = 1; number <= source.line_count() && !diagnostics.saturated(); ++number) {
    if (Line line(source, number); !line.empty()) reader.read_line(line);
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
