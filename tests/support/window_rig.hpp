// The viewer in a real window on a display of its own, worked by xdotool as a user would work it.
#pragma once

#include "host/live/worker.hpp"
#include "kernels/critters/render.hpp"
#include "tests/support/backends.hpp"
#include "viewer/viewer.hpp"

namespace biota::tests {

inline glm::dvec2 hex_centre(int column, int row) {
  const kernels::critters::Point centre = kernels::critters::centre_of({column, row});
  return {centre.x, centre.y};
}

/// An Xvfb server, which is DISPLAY while it lives.
class VirtualDisplay {
 public:
  VirtualDisplay();
  VirtualDisplay(const VirtualDisplay&) = delete;
  VirtualDisplay& operator=(const VirtualDisplay&) = delete;
  ~VirtualDisplay();

 private:
  host::system::Process server_;
  ScopedVariable name_;
};

/// Its functions draw frames until what they wait for has happened, and throw an Error if it does not in a minute.
class WindowRig {
 public:
  using LinkMaker = std::function<std::unique_ptr<host::live::Link>()>;

  explicit WindowRig(const LinkMaker& make_link, glm::ivec2 size = {960, 720}, f64 scale = 1);
  /// A session of its own, with a model open unless the recipe is empty.
  WindowRig(const BackendCase& backend, const host::live::Recipe& recipe,
            const host::live::SessionOptions& options = {}, glm::ivec2 size = {960, 720}, f64 scale = 1);

  /// Unless it is `hurried`, a frame comes only when the viewer would draw one.
  void until(std::string_view what, const std::function<bool()>& condition, bool hurried = true);
  /// Until every command has had its effect, and is on show.
  void settle();
  void await_text(std::string_view part);
  bool shows_text(std::string_view part) const;

  /// The words of an xdotool command. It does not wait for the window.
  static void send_input(const std::vector<std::string>& words);
  /// These wait until the window has taken the input, and then settle.
  void input(const std::vector<std::string>& words);
  void press(const std::string& key) { input({"key", key}); }
  /// Followed by Enter.
  void type(const std::string& text);
  void point_at(glm::dvec2 place);
  void click_at(glm::dvec2 place);
  /// The control with that text.
  void click(const std::string& name);
  /// That share of the way along a slider.
  glm::dvec2 place_along(const std::string& name, double share);
  void drag(glm::dvec2 from, glm::dvec2 to, int button = 1);

  host::live::Status status() const { return *link_->status(); }
  host::live::Json call(const std::string& name, const host::live::Json& arguments = {});
  std::string hash() { return call("hash").at("hash"); }
  host::live::Link& link() { return *link_; }
  viewer::Viewer& viewer() { return viewer_; }
  viewer::Window& window() { return window_; }

  glm::dvec2 place_of(glm::dvec2 point) const { return viewer_.view().to_window(point); }
  host::io::Image screenshot() { return viewer_.frame(true); }
  /// As 0xRRGGBB, at a point of the model.
  u32 colour_at(const host::io::Image& screenshot, glm::dvec2 point) const;

 private:
  VirtualDisplay display_;
  viewer::Window window_;
  std::unique_ptr<host::live::Link> link_;
  viewer::Viewer viewer_;
};

}  // namespace biota::tests
