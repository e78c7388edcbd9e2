#include "base/settings.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"

namespace biota {

void reject_unknown_settings(const Settings& settings, const std::vector<std::string>& known) {
  for (const auto& [name, value] : settings) {
    if (std::find(known.begin(), known.end(), name) != known.end()) continue;
    const std::string hint = suggestion(name, known);
    throw UnknownSetting("--set {}={}: there is no constant '{}'{} Known constants: {}", name, value, name,
                         hint.empty() ? "." : "; " + hint, list_words(known));
  }
}

}  // namespace biota
