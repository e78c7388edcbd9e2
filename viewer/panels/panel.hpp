// What the window has for one kind of model: controls at the side, tools on the picture, and keys.
#pragma once

#include "viewer/channel.hpp"
#include "viewer/ui/file_dialog.hpp"
#include "viewer/ui/widgets.hpp"
#include "viewer/view.hpp"

namespace biota::viewer {

struct Shortcut {
  std::vector<Keystroke> keys;
  /// For the help panel. An entry without keys tells of the mouse.
  std::string name;
  std::string effect;
  std::function<void()> action;
};

/// The pointer over the picture.
struct Pointer {
  /// In the model's units. Nothing if it is elsewhere.
  std::optional<glm::dvec2> at;
  /// The left button: it went down in this frame, it is down, and it came up without a drag.
  bool pressed = false;
  bool held = false;
  bool clicked = false;
};

/// The parts of the window that a panel works with.
struct PanelContext {
  Channel& channel;
  View& view;
  FileDialog& files;
};

class Panel {
 public:
  explicit Panel(PanelContext context) : channel_(context.channel), view_(context.view), files_(context.files) {}
  virtual ~Panel() = default;

  /// The controls above the plots and below them.
  virtual void show_top() {}
  virtual void show_bottom() {}
  /// Once a frame, even when the side is hidden. Gives a few words on what is under the pointer.
  virtual std::string point(const Pointer& /*pointer*/, ImDrawList& /*overlay*/) { return ""; }
  /// As Inspector::draw takes it.
  virtual Json look() const { return {}; }
  virtual std::vector<Shortcut> shortcuts() { return {}; }

  /// What it can be saved as, besides a checkpoint.
  virtual std::vector<FileFilter> dump_formats() const { return {{"The state as JSON", {".json"}}}; }

  /// Whether the left button belongs to a tool, and so does not pan.
  virtual bool has_tool() const { return false; }
  virtual bool has_square_cells() const { return false; }
  /// Its steps are generations, and its statistics share a scale.
  virtual bool evolves() const { return false; }
  /// Whether it changes by itself while the model is paused.
  virtual bool is_animating() const { return false; }

 protected:
  /// Null until the first answer.
  const Json& about() {
    if (std::exchange(described_model_, channel_.status().model) != channel_.status().model) about_.renew();
    return about_.ask(channel_, "about");
  }

  Channel& channel_;
  View& view_;
  FileDialog& files_;

 private:
  Question about_{2};
  u64 described_model_ = 0;
};

/// A kind that it does not know gets the picture and the plots alone.
std::unique_ptr<Panel> make_panel(std::string_view kind, PanelContext context);

// Each gives null for a kind that is not its own.
std::unique_ptr<Panel> make_automaton_panel(std::string_view kind, PanelContext context);
std::unique_ptr<Panel> make_critter_panel(std::string_view kind, PanelContext context);
std::unique_ptr<Panel> make_simulanka_panel(std::string_view kind, PanelContext context);
std::unique_ptr<Panel> make_evolu_panel(std::string_view kind, PanelContext context);

}  // namespace biota::viewer
