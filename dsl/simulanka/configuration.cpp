#include "dsl/simulanka/configuration.hpp"

#include "base/error.hpp"
#include "base/text.hpp"

namespace biota::dsl::simulanka {
namespace {

struct NumberKey {
  std::string_view name;
  i32 Program::*member;
  i32 least;
  i32 most;
  bool in_evolve;
};

constexpr i32 no_most = 2147483647;
constexpr NumberKey number_keys[] = {
    {"width", &Program::width, 1, no_most, false},         {"height", &Program::height, 1, no_most, false},
    {"steps", &Program::steps, 0, 1 << 30, false},         {"generations", &Program::generations, 0, no_most, true},
    {"instances", &Program::instances, 1, 1 << 28, true},  {"elite", &Program::elite, 0, no_most, true},
    {"loop_limit", &Program::loop_limit, 1, no_most, true}};

Parsed word_constant(std::string word, Span span) {
  return {.span = span, .name = std::move(word), .value = {0, Kind::string}};
}

void apply_setting(const std::string& name, const std::string& text, Parsed& value) {
  if (value.value.kind == Kind::string) {
    value.name = text;
  } else if (value.value.kind == Kind::boolean) {
    if (text != "true" && text != "false") throw Error("--set {}={}: it must be true or false", name, text);
    value.value.bits = text == "true" ? 2 : 1;
  } else {
    const std::optional<i32> number = parse_number<i32>(text);
    if (!number) throw Error("--set {}={}: it must be a whole number that fits in 32 bits", name, text);
    value.value.bits = *number;
  }
}

Settable settable_of(const std::string& name, const Parsed& value) {
  if (value.value.kind == Kind::string) return {name, Settable::Kind::word, value.name};
  if (value.value.kind == Kind::boolean) return {name, Settable::Kind::flag, value.value.bits == 2 ? "true" : "false"};
  Settable number{name, Settable::Kind::whole, std::to_string(value.value.bits)};
  if (const auto* key = std::ranges::find(number_keys, name, &NumberKey::name); key != std::end(number_keys))
    std::tie(number.least, number.most) = std::pair(key->least, key->most);
  return number;
}

/// ENVIRONMENT takes keys of the user's own. But one that is nearly a built-in key, and is never read, is likely a
/// slip.
void warn_if_misspelt(const Entry& entry, const std::vector<std::string>& known, Diagnostics& diagnostics) {
  const std::string hint = suggestion(entry.name, known);
  const std::string& text = diagnostics.source().text();
  const auto is_used_at = [&](std::size_t at) {
    const char next = text[at + entry.name.size()];
    return at != entry.span.begin && !is_letter(next) && !is_digit(next);
  };
  std::size_t at = hint.empty() ? 0 : text.find(entry.name);
  while (!hint.empty() && at != std::string::npos && !is_used_at(at)) at = text.find(entry.name, at + 1);
  if (at == std::string::npos)
    diagnostics.warning(entry.span, fmt::format("nothing reads '{}'", entry.name)).help(hint);
}

/// The defaults, overridden by the file's entries.
Keys read_keys(const Syntax& syntax, bool in_evolve, Diagnostics& diagnostics) {
  Keys keys;
  std::vector<std::string> known;
  for (const NumberKey& key : number_keys) {
    if (key.in_evolve != in_evolve) continue;
    keys[known.emplace_back(key.name)] = {.span = syntax.blocks.at(in_evolve ? "evolve" : "environment"),
                                          .value = {Program{}.*key.member, Kind::integer}};
  }
  if (!in_evolve) keys[known.emplace_back("update")] = word_constant("snapshot", {});
  for (const Entry& entry : in_evolve ? syntax.evolve : syntax.environment) {
    const Parsed& value = entry.value;
    if (!in_evolve && !keys.contains(entry.name)) warn_if_misspelt(entry, known, diagnostics);
    if (in_evolve && !keys.contains(entry.name)) {
      diagnostics.error(entry.span, fmt::format("EVOLVE has no key '{}'", entry.name))
          .help("its keys are " + list_words(known));
    } else if (value.op == Op::name) {
      keys[entry.name] = word_constant(value.name, value.span);
    } else if (value.op == Op::constant && value.value.kind != Kind::environment) {
      keys[entry.name] = value;
    } else {
      diagnostics.error(value.span, "a key's value must be a whole number, a word, true or false");
    }
  }
  return keys;
}

}  // namespace

Keys configure(const Syntax& syntax, const Settings& settings, Program& program, Diagnostics& diagnostics) {
  Keys environment = read_keys(syntax, false, diagnostics);
  Keys evolve = read_keys(syntax, true, diagnostics);
  std::vector<std::string> known;
  for (Keys* keys : {&environment, &evolve}) {
    for (auto& [name, value] : *keys) {
      known.push_back(name);
      if (settings.contains(name)) apply_setting(name, settings.at(name), value);
      program.constants.push_back(settable_of(name, value));
    }
  }
  reject_unknown_settings(settings, known);

  const auto complain = [&](const std::string& name, const Parsed& value, const std::string& message) {
    if (settings.contains(name)) throw Error("--set {}={}: {}", name, settings.at(name), message);
    diagnostics.error(value.span, message);
  };
  for (const NumberKey& key : number_keys) {
    const std::string name(key.name);
    const Parsed& value = (key.in_evolve ? evolve : environment).at(name);
    program.*key.member = value.value.bits;
    if (name == "instances" && value.value.kind == Kind::integer && value.value.bits == 0) {
      complain(name, value, "No instances defined in EVOLVE block: there must be at least 1");
    } else if (value.value.kind != Kind::integer || value.value.bits < key.least || value.value.bits > key.most) {
      complain(name, value, fmt::format("'{}' must be a whole number from {} to {}", name, key.least, key.most));
    }
  }
  const Parsed& update = environment.at("update");
  program.snapshot = update.name == "snapshot";
  if (!program.snapshot && update.name != "live") complain("update", update, "'update' must be snapshot or live");
  return environment;
}

}  // namespace biota::dsl::simulanka
