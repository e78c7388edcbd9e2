#include "viewer/messages.hpp"

#include <regex>

#include "base/text.hpp"
#include "host/languages/languages.hpp"

namespace biota::viewer {
namespace {

/// The flags that the dialog of options stands for, as a pattern.
std::string option_flags() {
  std::string names = "language";
  for (const host::model::Language* language : host::languages::all()) {
    for (const host::model::OptionSpec& spec : language->options()) names += fmt::format("|{}", spec.name);
  }
  return fmt::format(R"((^|[ (])--({})(?![\w-]))", names);
}

std::string reworded(std::string line) {
  static const std::pair<std::regex, const char*> phrases[] = {
      {std::regex("^biota: (?:warning|error): "), ""},
      {std::regex(R"(--set ([\w.-]+)=)"), "$1 = "},
      {std::regex(", or give it with the table as --results"), ""},
      {std::regex("with --set"), "under Constants"},
      {std::regex("--set"), "a constant"},
      {std::regex(R"(--backend (\w+))"), "the $1 back end"},
      {std::regex("--(?:save|dump)"), "Save"},
      {std::regex("--until(?!-)"), "a condition to stop at"},
      {std::regex(R"(--lang\b)"), "--language"}};
  static const std::regex options(option_flags());
  for (const auto& [phrase, own] : phrases) line = std::regex_replace(line, phrase, own);
  const std::string named = std::regex_replace(line, options, "$1“$2”");
  return named == line ? line : fmt::format("{} (see {})", named, options_name);
}

}  // namespace

std::string in_own_words(std::string_view message) {
  // The library's patterns recurse for each character.
  constexpr std::size_t longest = 2000;
  std::string text;
  for (const std::string_view line : split(message, '\n')) {
    const std::size_t bar = line.find_first_not_of(" 0123456789");
    const bool is_quotation = bar != std::string_view::npos && line[bar] == '|';
    const bool may_change = line.find("--") != std::string_view::npos || line.starts_with("biota: ");
    text += is_quotation || !may_change || line.size() > longest ? std::string(line) : reworded(std::string(line));
    text += '\n';
  }
  return text.substr(0, text.find_last_not_of('\n') + 1);
}

}  // namespace biota::viewer
