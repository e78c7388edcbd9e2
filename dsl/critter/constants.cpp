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
  /// Null if every dialect has it.
  bool (*is_in)(Dialect) = nullptr;
  /// What is added to the given value.
  i32 offset = 0;

  bool belongs_to(Dialect dialect) const { return is_in == nullptr || is_in(dialect); }
};

bool slants_rows(Dialect dialect) { return !dialect.doubles_rows; }
bool doubles_rows(Dialect dialect) { return dialect.doubles_rows; }
bool has_mate(Dialect dialect) { return dialect.has_mate; }

/// A dialect may have several names for one constant. The first is the one that it writes.
constexpr Constant constants[] = {
    {"BASE_DAMAGE", &Laws::base_damage},
    {"DAMAGE_INC", &Laws::damage_inc, -most},
    {"ENERGY_PER_SIZE", &Laws::energy_per_size, 1, limits::max_int},
    {"FOOD_PER_SIZE", &Laws::food_per_size, 0, limits::max_int},
    {"MAX_SMELL_DISTANCE", &Laws::max_smell_distance, 0, limits::max_smell_distance},
    {"ROCK_VALUE", &Laws::rock_value, -limits::max_int, limits::max_int},
    {"COLUMNS", &Laws::columns, 1, most, slants_rows},
    {"ROWS", &Laws::rows, 1, most, slants_rows},
    {"MAX_COLUMN", &Laws::columns, 0, most - 1, slants_rows, 1},
    {"MAX_ROW", &Laws::rows, 0, most - 1, slants_rows, 1},
    {"WIDTH", &Laws::columns, 1, most, doubles_rows},
    {"HEIGHT", &Laws::rows, 1, most, doubles_rows},
    {"MAX_RULES_PER_TURN", &Laws::max_rules_per_turn, 1},
    {"SOLAR_FLUX", &Laws::solar_flux},
    {"MOVE_COST", &Laws::move_cost},
    {"ATTACK_COST", &Laws::attack_cost},
    {"GROW_COST", &Laws::grow_cost},
    {"BUD_COST", &Laws::bud_cost},
    {"MATE_COST", &Laws::mate_cost, 0, most, has_mate},
    {"RULE_COST", &Laws::rule_cost},
    {"ABILITY_COST", &Laws::ability_cost},
    {"INITIAL_ENERGY", &Laws::initial_energy, 1, limits::max_int},
    {"MIN_MEMORY", &Laws::min_memory, 0, limits::max_memory},
    {"MUTATION_PROBABILITY", &Laws::mutation_rate, 0, 1, doubles_rows},
    {"MUTATION_RATE", &Laws::mutation_rate, 0, 1},
    {"MANNA_COUNT", &Laws::manna_count, 0, 1000},
    {"MANNA_AMOUNT", &Laws::manna_amount, 0, limits::max_food},
};

/// Of any dialect.
const Constant* find(std::string_view name) {
  const std::string wanted = lower_case(name);
  const Constant* found = std::find_if(std::begin(constants), std::end(constants),
                                       [&](const Constant& c) { return lower_case(c.name) == wanted; });
  return found == std::end(constants) ? nullptr : found;
}

const Constant* find(std::string_view name, Dialect dialect) {
  const Constant* found = find(name);
  return found != nullptr && found->belongs_to(dialect) ? found : nullptr;
}

std::vector<std::string> names(Dialect dialect) {
  std::vector<std::string> all;
  for (const Constant& constant : constants) {
    if (constant.belongs_to(dialect)) all.emplace_back(constant.name);
  }
  return all;
}

/// Nothing if the dialect lacks that member.
std::string_view first_name_of(decltype(Constant::member) member, Dialect dialect) {
  const Constant* found = std::find_if(std::begin(constants), std::end(constants),
                                       [&](const Constant& c) { return c.member == member && c.belongs_to(dialect); });
  return found == std::end(constants) ? "" : found->name;
}

/// What to say of a constant that only another dialect has.
std::string advice_on(const Constant& constant, Dialect dialect) {
  const std::string_view instead = first_name_of(constant.member, dialect);
  return fmt::format("{} belongs to --dialect {}{}", constant.name, dialect.doubles_rows ? "fall-2014" : "fall-2025",
                     instead.empty() ? "" : fmt::format(", and {} has {}", dialect_name(dialect), instead));
}

/// Whether the line starts as a setting does, if perhaps with a misspelt name.
bool starts_with_setting(Line line, Dialect dialect) {
  const std::string_view name = line.take_word();
  return find(name, dialect) != nullptr || (parse_number<f64>(line.take_word()) && closest_word(name, names(dialect)));
}

/// Gives what is wrong with the value, or nothing.
std::optional<std::string> assign(const Constant& constant, std::string_view text, Laws& laws) {
  const std::optional<f64> value = parse_number<f64>(text);
  const auto* whole = std::get_if<i32 Laws::*>(&constant.member);
  const bool is_memory = whole != nullptr && *whole == &Laws::min_memory;
  const f64 lowest = is_memory ? laws.dialect.first_free_entry() : constant.lowest;
  if (!value || !(*value >= lowest && *value <= constant.highest) ||
      (whole != nullptr && *value != static_cast<i32>(*value))) {
    return fmt::format("{} must be a {} from {} to {}, not '{}'", constant.name,
                       whole != nullptr ? "whole number" : "number", lowest, constant.highest, text);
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
    if (constant == nullptr) return reject_unknown_settings({{name, value}}, names(laws.dialect));
    if (!constant->belongs_to(laws.dialect))
      throw Error("--set {}={}: {}", name, value, advice_on(*constant, laws.dialect));
    const Settings before = settings_of(laws);
    if (const auto problem = assign(*constant, value, laws)) throw Error("--set {}={}: {}", name, value, *problem);
    const auto [earlier, is_new] = given.emplace(first_name_of(constant->member, laws.dialect), name + '=' + value);
    if (!is_new && settings_of(laws) != before && warn)
      warn_of(warn, fmt::format("--set {}={} replaces --set {}", name, value, earlier->second));
  }
}

std::vector<Settable> constants_of(const Laws& laws) {
  std::vector<Settable> list;
  for (const Constant& constant : constants) {
    if (constant.name != first_name_of(constant.member, laws.dialect)) continue;
    list.push_back({std::string(constant.name),
                    std::holds_alternative<i32 Laws::*>(constant.member) ? Settable::Kind::whole : Settable::Kind::real,
                    std::visit([&](auto member) { return fmt::format("{}", laws.*member); }, constant.member),
                    constant.lowest, constant.highest});
  }
  std::ranges::sort(list, {}, &Settable::name);
  return list;
}

Settings settings_of(const Laws& laws) {
  Settings settings;
  for (const Settable& constant : constants_of(laws)) settings[constant.name] = constant.value;
  return settings;
}

std::array<std::string_view, 2> side_names(Dialect dialect) {
  return {first_name_of(&Laws::columns, dialect), first_name_of(&Laws::rows, dialect)};
}

void ConstantReader::read_setting(Line& line) {
  const std::string_view whole = line.rest();
  const std::string_view name = line.take_word();
  const std::string_view word = line.take_word();
  const std::string_view value = word.substr(0, word.find('{'));
  const std::string_view rest = whole.substr(value.data() + value.size() - whole.data());
  const Constant* constant = find(name, laws_.dialect);
  in_description_ = false;
  if (constant == nullptr) {
    // The course's files changed from year to year, so a stranger is no error. A near miss is a slip.
    const Constant* foreign = find(name);
    const std::string hint =
        foreign != nullptr ? advice_on(*foreign, laws_.dialect) : suggestion(name, names(laws_.dialect));
    const std::string message = fmt::format("there is no constant '{}'", name);
    (hint.empty() || foreign != nullptr
         ? diagnostics_.warning(line.span_of(name), message + ", so this line is ignored")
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
  note_setting(first_name_of(constant->member, laws_.dialect), line.span_of(name));
  read_remainder(line, rest);
}

void ConstantReader::note_setting(std::string_view name, Span span) {
  const auto [earlier, is_new] = given_.emplace(name, span);
  if (is_new) return;
  diagnostics_.warning(span, fmt::format("{} is given twice, and this one counts", name))
      .note(std::exchange(earlier->second, span), "it was given here");
}

void ConstantReader::read_line(Line& line) {
  const bool is_description =
      in_description_ ? !starts_with_setting(line, laws_.dialect) : line.rest().starts_with('{');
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
  const auto is_name = [this](std::string_view word) {
    word = word.substr(0, word.find_first_of("\t="));
    return find(word, laws_.dialect) != nullptr && word != lower_case(word);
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
    Line line(source, number);
    if (line.empty()) continue;
    // WIDTH and HEIGHT are words that other kinds of file might start with.
    const Constant* constant = find(line.take_word());
    return constant != nullptr && (constant->belongs_to({}) || parse_number<f64>(line.take_word()));
  }
  return false;
}

}  // namespace biota::dsl::critter
