// The fonts that are installed.
#pragma once

#include <string>

namespace biota::viewer {

/// The file that best matches a fontconfig pattern. It is empty if there is none, or no fontconfig.
std::string find_font(const char* description);

}  // namespace biota::viewer
