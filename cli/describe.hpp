// The manual page and shell completions, from the options that the command really has.
#pragma once

#include <string>
#include <vector>

namespace biota::cli {

struct OptionOutline {
  /// With their dashes. None for a positional argument.
  std::vector<std::string> names;
  /// Empty for a flag. Choices have bars between them.
  std::string value;
  std::string help;
};

struct CommandOutline {
  /// The words after `biota`.
  std::string name;
  std::string help;
  std::vector<OptionOutline> options;
};

/// `format` is man, bash, zsh or fish.
std::string describe_commands(const std::vector<CommandOutline>& commands, const std::string& format);

}  // namespace biota::cli
