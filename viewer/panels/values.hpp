// Controls for named values, which the session describes as {"name", "type", "value", "choices"}.
#pragma once

#include "viewer/channel.hpp"
#include "viewer/ui/widgets.hpp"

namespace biota::viewer {

/// A row that edits `text`. True if the user has finished a change.
bool value_row(const Json& described, std::string& text);

/// A box for each constant, and for a number a slider too.
class ConstantsEditor {  // NOLINT(bugprone-exception-escape): a null Json cannot throw.
 public:
  /// If it `follows_drag`, the model gets values while a slider is held, and otherwise only the last.
  explicit ConstantsEditor(bool follows_drag = true) : follows_drag_(follows_drag) {}

  /// A change is applied to the model as it stands, or if it cannot be, to a fresh start.
  void show(Channel& channel, const Json& constants);

 private:
  /// The ends of a slider. They stay as they are until a value is typed outside them.
  struct Reach {
    f64 least = 0;
    f64 most = 0;
  };

  /// One hold of a slider, or one value that is typed. Its replies share it.
  struct Gesture {
    std::string name;
    std::string sent;
    int unanswered = 0;
    bool has_changed_model = false;
    bool was_refused = false;
  };

  void show_slider(Channel& channel, const Json& constant);
  void send(Channel& channel, const Json& constant, bool is_last);

  bool follows_drag_;
  std::map<std::string, std::string> texts_;
  std::map<std::string, Reach> reaches_;
  Json described_;
  std::shared_ptr<Gesture> gesture_ = std::make_shared<Gesture>();
  bool is_dragging_ = false;
};

}  // namespace biota::viewer
