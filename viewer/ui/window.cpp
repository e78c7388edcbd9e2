#include "viewer/ui/window.hpp"

#include <GLFW/glfw3.h>
#include <epoxy/gl.h>
#include <imgui_impl_glfw.h>
#include <imgui_impl_opengl3.h>

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "host/system/process.hpp"
#include "kernels/viewport.hpp"
#include "viewer/ui/theme.hpp"

namespace biota::viewer {
namespace {

[[noreturn]] void refuse(std::string_view what) {
  const char* cause = nullptr;
  glfwGetError(&cause);
  const std::string why = cause != nullptr ? cause : "no reason given";
  glfwTerminate();
  throw Error(
      "{} ({}).\n`biota run` needs no window: its --image and --video make pictures. To watch from another "
      "machine, use `biota serve` here and `biota view --connect` there",
      what, why);
}

void open_display() {
#ifdef GLFW_PLATFORM_X11
  // From 3.4, GLFW would try Wayland first, whose library prints an error where there is no desktop.
  const bool has_x = !host::system::environment_variable("DISPLAY").value_or("").empty();
  glfwInitHint(GLFW_PLATFORM, has_x ? GLFW_PLATFORM_X11 : GLFW_ANY_PLATFORM);
#endif
  if (glfwInit() == GLFW_FALSE) refuse("there is no display to open a window on");
}

f64 display_scale(GLFWmonitor* monitor) {
  float scale = 1;
  if (monitor != nullptr) glfwGetMonitorContentScale(monitor, &scale, nullptr);
  return scale;
}

/// GLFW names a key by its place on a US keyboard.
int key_in_layout(int key, int scancode) {
  const char* name = key < GLFW_KEY_ESCAPE ? glfwGetKeyName(key, scancode) : nullptr;
  const bool is_digit_row = key >= GLFW_KEY_0 && key <= GLFW_KEY_9;
  return name == nullptr || is_digit_row || static_cast<u8>(name[0]) > 127 ? key : std::toupper(name[0]);
}

/// The bit of the modifier that the key is, or 0.
int modifier_of(int key) {
  constexpr std::array bits{GLFW_MOD_SHIFT, GLFW_MOD_CONTROL, GLFW_MOD_ALT, GLFW_MOD_SUPER};
  const bool is_modifier = key >= GLFW_KEY_LEFT_SHIFT && key <= GLFW_KEY_RIGHT_SUPER;
  return is_modifier ? bits.at((key - GLFW_KEY_LEFT_SHIFT) % bits.size()) : 0;
}

void feed_key(GLFWwindow* window, int key, int action, int modifiers) {
  ImGui_ImplGlfw_KeyCallback(window, key, 0, action, modifiers);
#if IMGUI_VERSION_NUM >= 18900
  // That takes the modifiers that are down now, but the event may have waited. X11 gives those from before the event.
  const int held = action == GLFW_RELEASE ? modifiers & ~modifier_of(key) : modifiers | modifier_of(key);
  ImGuiIO& io = ImGui::GetIO();
  io.AddKeyEvent(ImGuiMod_Shift, (held & GLFW_MOD_SHIFT) != 0);
  io.AddKeyEvent(ImGuiMod_Ctrl, (held & GLFW_MOD_CONTROL) != 0);
  io.AddKeyEvent(ImGuiMod_Alt, (held & GLFW_MOD_ALT) != 0);
  io.AddKeyEvent(ImGuiMod_Super, (held & GLFW_MOD_SUPER) != 0);
#endif
}

}  // namespace

Window::Window(std::optional<glm::ivec2> size, std::optional<f64> scale) : fixed_scale_(scale) {
  open_display();
  if (!size) {
    GLFWmonitor* monitor = glfwGetPrimaryMonitor();
    size = glm::dvec2(1440, 900) * scale.value_or(display_scale(monitor));
    if (const GLFWvidmode* mode = monitor != nullptr ? glfwGetVideoMode(monitor) : nullptr)
      size = glm::min(*size, glm::ivec2(mode->width, mode->height) * 15 / 16);
  }
  glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
  glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
  glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
  glfwWindowHint(GLFW_DEPTH_BITS, 0);
  glfwWindowHint(GLFW_STENCIL_BITS, 0);
  glfwWindowHintString(GLFW_X11_CLASS_NAME, "Biota");
  window_ = glfwCreateWindow(size->x, size->y, "Biota", nullptr, nullptr);
  if (window_ == nullptr) refuse("cannot open a window with OpenGL 3.3");
  glfwSetWindowSizeLimits(window_, 640, 400, GLFW_DONT_CARE, GLFW_DONT_CARE);
  glfwMakeContextCurrent(window_);
  glfwSwapInterval(1);

  ImGui::CreateContext();
  ImGui::GetIO().IniFilename = nullptr;
  ImGui_ImplGlfw_InitForOpenGL(window_, false);
  ImGui_ImplOpenGL3_Init("#version 330 core");
  listen();
}

Window::~Window() {
  ImGui_ImplOpenGL3_Shutdown();
  ImGui_ImplGlfw_Shutdown();
  ImGui::DestroyContext();
  glfwTerminate();
}

void Window::listen() {
  static constexpr auto of = [](GLFWwindow* window) -> Window& {
    return *static_cast<Window*>(glfwGetWindowUserPointer(window));
  };
  glfwSetWindowUserPointer(window_, this);
  glfwGetCursorPos(window_, &pointer_.x, &pointer_.y);
  glfwSetCursorPosCallback(window_, [](GLFWwindow* window, double x, double y) {
    of(window).events_.push_back({Event::Kind::move, {x, y}});
  });
  glfwSetCursorEnterCallback(window_, [](GLFWwindow* window, int entered) {
    Event event{Event::Kind::move, {-1e6, -1e6}};
    if (entered != 0) glfwGetCursorPos(window, &event.at.x, &event.at.y);
    if (of(window).buttons_ == std::array<bool, 3>{}) of(window).events_.push_back(event);
  });
  glfwSetMouseButtonCallback(window_, [](GLFWwindow* window, int button, int action, int /*modifiers*/) {
    if (button < 3) of(window).events_.push_back({Event::Kind::button, {}, button, action});
  });
  glfwSetScrollCallback(window_, [](GLFWwindow* window, double x, double y) {
    of(window).events_.push_back({Event::Kind::scroll, {x, y}});
  });
  glfwSetKeyCallback(window_, [](GLFWwindow* window, int key, int scancode, int action, int modifiers) {
    if (key >= 0)
      of(window).events_.push_back({Event::Kind::key, {}, key, action, modifiers, key_in_layout(key, scancode)});
  });
  glfwSetCharCallback(window_, [](GLFWwindow* window, unsigned character) {
    of(window).events_.push_back({Event::Kind::text, {}, static_cast<int>(character)});
  });
  glfwSetWindowRefreshCallback(window_, [](GLFWwindow* window) { of(window).damaged_ = true; });
  glfwSetDropCallback(window_, [](GLFWwindow* window, int count, const char** paths) {
    of(window).coming_drops_.assign(paths, paths + count);
  });
}

/// Dear ImGui sees one state of the keys and buttons in a frame. So a frame takes events up to the first that changes
/// one, and a quick click or tap is never lost.
void Window::feed_events() {
  ImGuiIO& io = ImGui::GetIO();
  had_input_ = std::exchange(damaged_, false) || !events_.empty() || !coming_drops_.empty();
  keystrokes_.clear();
  drops_ = std::exchange(coming_drops_, {});
  std::vector<int> released;
  bool has_text = false;
  for (bool changed = false; !events_.empty() && !changed; events_.pop_front()) {
    const Event& event = events_.front();
    if (event.kind == Event::Kind::key && event.action == GLFW_RELEASE) released.push_back(event.code);
    if (event.kind == Event::Kind::key && event.action == GLFW_PRESS) {
      // A key that is tapped twice must be seen to be up in between.
      if (std::ranges::count(released, event.code) > 0) break;
      // Text is dropped in a frame that has Control down.
      if (has_text && modifier_of(event.code) == GLFW_MOD_CONTROL) break;
    }
    if (event.kind == Event::Kind::move) {
      pointer_ = event.at;
    } else if (event.kind == Event::Kind::scroll) {
      ImGui_ImplGlfw_ScrollCallback(window_, event.at.x, event.at.y);
    } else if (event.kind == Event::Kind::text) {
      io.AddInputCharacter(event.code);
      has_text = true;
    } else if (event.kind == Event::Kind::button) {
      buttons_[event.code] = event.action == GLFW_PRESS;
      changed = true;
    } else {
      feed_key(window_, event.code, event.action, event.modifiers);
      const int shift = (event.modifiers & GLFW_MOD_CONTROL) != 0 ? GLFW_MOD_SHIFT : 0;
      if (event.action != GLFW_RELEASE)
        keystrokes_.push_back({event.named_key, event.modifiers & (GLFW_MOD_CONTROL | GLFW_MOD_ALT | shift)});
      changed = event.action == GLFW_PRESS;
    }
  }
#if IMGUI_VERSION_NUM < 18700
  io.MousePos = {static_cast<float>(pointer_.x), static_cast<float>(pointer_.y)};
  std::copy(buttons_.begin(), buttons_.end(), io.MouseDown);
#else
  // From 1.87 it has a queue of its own, which would spread this frame's events over the frames to come.
  io.ConfigInputTrickleEventQueue = false;
  io.AddMousePosEvent(static_cast<float>(pointer_.x), static_cast<float>(pointer_.y));
  for (int button = 0; button < std::ssize(buttons_); ++button) io.AddMouseButtonEvent(button, buttons_[button]);
#endif
}

void Window::follow_scale() {
  float content = 1;
  glfwGetWindowContentScale(window_, &content, nullptr);
  const f64 scale = fixed_scale_.value_or(content / density());
  if (std::exchange(scale_, scale) == scale) return;
  apply_theme(static_cast<float>(scale), static_cast<float>(density()));
  ImGui_ImplOpenGL3_DestroyDeviceObjects();
}

bool Window::wait(double seconds) {
  if (events_.empty()) glfwWaitEventsTimeout(seconds);
  return !events_.empty() || !coming_drops_.empty() || damaged_;
}

void Window::begin_frame() {
  glfwPollEvents();
  follow_scale();
  ImGui_ImplOpenGL3_NewFrame();
  ImGui_ImplGlfw_NewFrame();
  feed_events();
  ImGui::NewFrame();
  const ImVec4 backdrop = ImGui::ColorConvertU32ToFloat4(colours::backdrop);
  glClearColor(backdrop.x, backdrop.y, backdrop.z, 1);
  glClear(GL_COLOR_BUFFER_BIT);
}

void Window::draw_widgets() {
  ImGui::Render();
  ImGui_ImplOpenGL3_RenderDrawData(ImGui::GetDrawData());
}

void Window::show_frame() { glfwSwapBuffers(window_); }
bool Window::should_close() const { return glfwWindowShouldClose(window_) != 0; }
void Window::close() { glfwSetWindowShouldClose(window_, GLFW_TRUE); }
void Window::stay_open() { glfwSetWindowShouldClose(window_, GLFW_FALSE); }
void Window::hide() { glfwHideWindow(window_); }
void Window::set_title(const std::string& title) { glfwSetWindowTitle(window_, title.c_str()); }

void Window::toggle_full_screen() {
  glm::ivec4& place = windowed_place_;
  if (glfwGetWindowMonitor(window_) != nullptr)
    return glfwSetWindowMonitor(window_, nullptr, place.x, place.y, place.z, place.w, 0);
  GLFWmonitor* monitor = glfwGetPrimaryMonitor();
  if (monitor == nullptr) return;
  glfwGetWindowPos(window_, &place.x, &place.y);
  glfwGetWindowSize(window_, &place.z, &place.w);
  const GLFWvidmode* mode = glfwGetVideoMode(monitor);
  glfwSetWindowMonitor(window_, monitor, 0, 0, mode->width, mode->height, mode->refreshRate);
}

glm::dvec2 Window::size() const {
  glm::ivec2 size;
  glfwGetWindowSize(window_, &size.x, &size.y);
  return glm::max(size, 1);
}

double Window::density() const {
  int width = 0;
  glfwGetFramebufferSize(window_, &width, nullptr);
  return width > 0 ? width / size().x : 1;
}

host::io::Image Window::read(const Area& area) const {
  const glm::ivec2 pixels = glm::round(area.size * density());
  const glm::ivec2 from = glm::round(glm::dvec2(area.corner.x, size().y - area.corner.y - area.size.y) * density());
  host::io::Image image = host::io::Image::filled(pixels.x, pixels.y, 0);
  glReadPixels(from.x, from.y, pixels.x, pixels.y, GL_BGRA, GL_UNSIGNED_INT_8_8_8_8_REV, image.pixels.data());
  const auto row = [&](int number) { return image.pixels.begin() + i64{number} * image.width; };
  for (int top = 0; top < image.height / 2; ++top)
    std::swap_ranges(row(top), row(top + 1), row(image.height - 1 - top));
  for (u32& pixel : image.pixels) pixel |= kernels::opaque;
  return image;
}

}  // namespace biota::viewer
