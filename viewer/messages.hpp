// The engine's messages are written for the command line. These put them in the window's terms.
#pragma once

#include <string>
#include <string_view>

namespace biota::viewer {

/// What the window calls the dialog that has a language's options.
constexpr std::string_view options_name = "Options";

/// Each flag becomes the control that does its work. Lines that quote a program are left as they are.
std::string in_own_words(std::string_view message);

}  // namespace biota::viewer
