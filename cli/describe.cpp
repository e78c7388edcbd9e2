#include "cli/describe.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "base/text.hpp"

namespace biota::cli {
namespace {

using Commands = std::vector<CommandOutline>;

std::string with_escapes(std::string_view text, std::string_view special) {
  std::string result;
  for (const char c : text) (result += special.find(c) == std::string_view::npos ? "" : "\\") += c;
  return result;
}

/// Separated by spaces. Nothing unless the value is one of some words.
std::string choices_for(const OptionOutline& option) {
  std::vector<std::string_view> words = split(option.value, '|');
  if (words.size() < 2 || option.value.starts_with("FILE")) return "";
  std::erase(words, "N");
  return fmt::format("{}", fmt::join(words, " "));
}

std::string manual_page(const Commands& commands) {
  std::string page = R"(.TH BIOTA 1 "" "Biota )" BIOTA_VERSION R"("
.SH NAME
biota \- run cellular automata and evolving agents on CPUs and GPUs
.SH SYNOPSIS
.B biota
.IR COMMAND " [" FILE "] [" OPTION ...]
.SH DESCRIPTION
FILE is a Hipster program, a pattern, a critter or its world, a Simulanka program, an Evolu task or a checkpoint.
One seed gives one result on every back end.
.SH COMMANDS
)";
  for (const CommandOutline& command : commands) {
    page += fmt::format(".SS biota {}\n{}.\n", command.name, command.help);
    for (const OptionOutline& option : command.options) {
      page += with_escapes(fmt::format(".TP\n\\fB{}\\fR{}\\fI{}\\fR\n\\&{}\n", fmt::join(option.names, ", "),
                                       option.names.empty() ? "" : " ", option.value, option.help),
                           "-");
    }
  }
  return page + R"(.SH EXIT STATUS
0 on success, 1 for bad input or a failed run, 2 for bad usage, and 130 if interrupted.
.SH FILES
The manual is in share/doc/biota and the examples in share/biota, under the prefix of the installation.
)";
}

std::string bash_completions(const Commands& commands) {
  std::string options;
  std::string values;
  std::string first_words;
  std::string evolu_words;
  for (const CommandOutline& command : commands) {
    const std::vector<std::string_view> words = split(command.name, ' ');
    (words.size() == 1 ? first_words : evolu_words).append(words.back()) += ' ';
    std::string names;
    for (const OptionOutline& option : command.options) {
      for (const std::string& name : option.names) {
        names += name + ' ';
        if (!choices_for(option).empty())
          values += fmt::format("    '{} {}') offer='{}' ;;\n", command.name, name, choices_for(option));
      }
    }
    options += fmt::format("    '{} -'*) offer='{}' ;;\n", command.name, names);
  }
  return fmt::format(R"(_biota() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} command=${{COMP_WORDS[1]}} offer=
  [[ $command != evolu ]] || command+=" ${{COMP_WORDS[2]}}"
  case "$command ${{COMP_WORDS[COMP_CWORD - 1]}}" in
{}  esac
  case "$command $word" in
{}  esac
  [[ $COMP_CWORD != 1 ]] || offer='{}'
  [[ $COMP_CWORD != 2 || $command != evolu* ]] || offer='{}'
  COMPREPLY=($(compgen -W "$offer" -- "$word"))
}}
complete -o default -F _biota biota
)",
                     values, options, first_words, evolu_words);
}

std::string zsh_completions(const Commands& commands) {
  std::string cases;
  std::string first_words;
  std::string evolu_words;
  for (const CommandOutline& command : commands) {
    const std::vector<std::string_view> words = split(command.name, ' ');
    (words.size() == 1 ? first_words : evolu_words) += fmt::format(" \"{}[{}]\"", words.back(), command.help);
    cases += fmt::format("  '{}') _arguments", command.name);
    for (const OptionOutline& option : command.options) {
      const std::string choices = choices_for(option);
      const std::string value = option.value.empty() ? ""
                                : choices.empty()    ? ":value:_files"
                                                     : ":value:(" + choices + ")";
      for (const std::string& name : option.names)
        cases += fmt::format(" \\\n    \"*{}[{}]{}\"", name, with_escapes(option.help, "[]:\"`$"), value);
    }
    cases += " '*:file:_files' ;;\n";
  }
  return fmt::format(R"(#compdef biota
((CURRENT > 2)) || {{ _values command{}; return }}
local command=$words[2]
shift words; ((CURRENT--))
if [[ $command == evolu ]]; then
  ((CURRENT > 2)) || {{ _values command{}; return }}
  command+=" $words[2]"
  shift words; ((CURRENT--))
fi
case $command in
{}esac
)",
                     first_words, evolu_words, cases);
}

std::string fish_completions(const Commands& commands) {
  std::string script;
  for (const CommandOutline& command : commands) {
    const std::vector<std::string_view> words = split(command.name, ' ');
    script += fmt::format("complete -c biota -f -n '{}' -a {} -d '{}'\n",
                          words.size() == 1 ? "__fish_use_subcommand" : "__fish_seen_subcommand_from evolu",
                          words.back(), with_escapes(command.help, "'"));
    for (const OptionOutline& option : command.options) {
      const std::string choices = choices_for(option);
      const std::string value = option.value.empty() ? "" : choices.empty() ? " -r" : " -x -a '" + choices + "'";
      for (const std::string& name : option.names) {
        script += fmt::format("complete -c biota -n '__fish_seen_subcommand_from {}' -l {}{} -d '{}'\n", words.back(),
                              name.substr(2), value, with_escapes(option.help, "'"));
      }
    }
  }
  return script;
}

}  // namespace

std::string describe_commands(const Commands& commands, const std::string& format) {
  if (format == "man") return manual_page(commands);
  if (format == "zsh") return zsh_completions(commands);
  return format == "fish" ? fish_completions(commands) : bash_completions(commands);
}

}  // namespace biota::cli
