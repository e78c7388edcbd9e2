#include "host/results/command.hpp"

#include "base/text.hpp"

namespace biota::host::results {
namespace {

/// With single quotes and backslashes as a shell has them.
std::vector<std::string> shell_words(std::string_view command) {
  std::vector<std::string> words;
  bool is_quoted = false;
  bool is_between = true;
  for (std::size_t at = 0; at < command.size(); ++at) {
    const bool is_gap = !is_quoted && is_space(command[at]);
    if (std::exchange(is_between, is_gap) && !is_gap) words.emplace_back();
    if (command[at] == '\'') {
      is_quoted = !is_quoted;
    } else if (!is_gap) {
      words.back() += command[!is_quoted && command[at] == '\\' && at + 1 < command.size() ? ++at : at];
    }
  }
  if (is_quoted) throw Error("the command has a quote that is never closed");
  return words;
}

std::optional<model::OptionSpec> option_called(std::string_view name) {
  for (const model::Language* language : languages::all()) {
    for (const model::OptionSpec& spec : language->options()) {
      if (spec.name == name) return spec;
    }
  }
  return std::nullopt;
}

u64 count_for(std::string_view option, std::string_view value) {
  if (const std::optional<u64> count = parse_number<u64>(value)) return *count;
  throw Error("the command gives '{}' for the {}, which must be a whole number", value, option);
}

void take_option(const std::string& name, const std::string& value, Run& run) {
  model::Request& request = run.recipe.request;
  if (name == "lang") {
    run.recipe.language = value;
  } else if (name == "seed") {
    request.seed = count_for(name, value);
  } else if (name == "steps") {
    run.steps = std::min(count_for(name, value), model::most_plain_steps);
  } else if (name == "until") {
    request.until = {{"--until", value}};
  } else if (name == "every" && request.until) {
    request.until->every = std::max<u64>(count_for("steps between looks", value), 1);
  } else if (const std::size_t equals = value.find('='); name == "set" && equals != std::string::npos) {
    request.settings[value.substr(0, equals)] = value.substr(equals + 1);
  } else if (const std::optional<model::OptionSpec> spec = option_called(name)) {
    request.add_option(*spec, value);
  } else {
    throw Error("the command has '{}', which no search writes", name);
  }
}

}  // namespace

Run read_command(std::string_view command, const std::filesystem::path& folder) {
  const std::vector<std::string> words = shell_words(command);
  if (words.size() < 3 || words[0] != "biota" || words[1] != "run") throw Error("the command is not a `biota run`");
  Run run;
  std::size_t next = 2;
  if (!words[next].starts_with("--")) {
    const std::filesystem::path file = words[next++];
    if (is_standard_input(file)) throw Error("the search read its model from standard input");
    std::error_code ignored;
    run.recipe.file = !exists(file, ignored) && exists(folder / file, ignored) ? folder / file : file;
  }
  while (next < words.size()) {
    const std::string& word = words[next++];
    if (!word.starts_with("--")) throw Error("the command has '{}' where an option should be", word);
    const std::size_t equals = word.find('=');
    const std::string name = word.substr(2, equals - 2);
    const std::optional<model::OptionSpec> spec = option_called(name);
    const bool takes_next = equals == std::string::npos && (!spec || spec->kind != model::OptionSpec::Kind::flag);
    if (takes_next && next == words.size()) throw Error("the command ends without a value for '{}'", name);
    take_option(name, takes_next ? words[next++] : word.substr(std::min(equals, word.size() - 1) + 1), run);
  }
  return run;
}

}  // namespace biota::host::results
