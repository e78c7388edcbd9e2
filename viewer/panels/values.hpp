// Controls for named values, which the session describes as {"name", "type", "value", "choices"}.
#pragma once

#include "viewer/channel.hpp"
#include "viewer/ui/widgets.hpp"

namespace biota::viewer {

/// A row that edits `text`. True if the user has finished a change.
bool value_row(const Json& described, std::string& text);

class ConstantsEditor {  // NOLINT(bugprone-exception-escape): a null Json cannot throw.
 public:
  /// A change is applied to the model as it stands, or if it cannot be, to a fresh start.
  void show(Channel& channel, const Json& constants);

 private:
  std::map<std::string, std::string> texts_;
  Json described_;
};

}  // namespace biota::viewer
