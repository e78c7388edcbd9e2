// The window, its OpenGL context, and Dear ImGui within it.
#pragma once

#include <deque>
#include <filesystem>
#include <glm/glm.hpp>
#include <optional>

#include "host/io/image.hpp"

struct GLFWwindow;

namespace biota::viewer {

struct Keystroke {
  /// GLFW's key and modifiers, of which Shift counts only with Control. A letter or sign is the one that the keyboard's
  /// layout gives.
  int key = 0;
  int modifiers = 0;

  friend bool operator==(const Keystroke&, const Keystroke&) = default;
};

/// In the window's units, from its top left.
struct Area {
  glm::dvec2 corner{};
  glm::dvec2 size{};

  glm::dvec2 centre() const { return corner + size / 2.0; }
};

class Window {
 public:
  /// Without `scale` it follows the display. Throws an Error with advice if there is no display or no OpenGL 3.3.
  Window(std::optional<glm::ivec2> size, std::optional<f64> scale);
  Window(const Window&) = delete;
  Window& operator=(const Window&) = delete;
  ~Window();

  /// Returns true at the first input, or false after that long.
  bool wait(double seconds);
  void begin_frame();
  /// Draws the widgets over what has been drawn.
  void draw_widgets();
  void show_frame();

  bool should_close() const;
  void close();
  void stay_open();
  void hide();
  void set_title(const std::string& title);
  void toggle_full_screen();

  glm::dvec2 size() const;
  /// Pixels to a unit of the window.
  double density() const;
  /// Of the frame being drawn.
  host::io::Image read(const Area& area) const;

  /// What came in for this frame.
  bool had_input() const { return had_input_; }
  const std::vector<Keystroke>& keystrokes() const { return keystrokes_; }
  const std::vector<std::filesystem::path>& drops() const { return drops_; }

 private:
  struct Event {
    enum class Kind { move, button, key, text, scroll } kind;
    glm::dvec2 at{};
    int code = 0;
    int action = 0;
    int modifiers = 0;
    int named_key = 0;
  };

  void listen();
  void feed_events();
  void follow_scale();

  GLFWwindow* window_ = nullptr;
  std::optional<f64> fixed_scale_;
  f64 scale_ = 0;
  glm::ivec4 windowed_place_{};
  std::deque<Event> events_;
  glm::dvec2 pointer_{-1e6, -1e6};
  std::array<bool, 3> buttons_{};
  bool had_input_ = false;
  bool damaged_ = false;
  std::vector<Keystroke> keystrokes_;
  std::vector<std::filesystem::path> drops_;
  std::vector<std::filesystem::path> coming_drops_;
};

}  // namespace biota::viewer
