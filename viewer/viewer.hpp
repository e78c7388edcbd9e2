// The viewer's window as a whole. It knows a model only through a Link.
#pragma once

#include "viewer/gallery.hpp"
#include "viewer/picture.hpp"
#include "viewer/recording.hpp"
#include "viewer/side.hpp"

namespace biota::viewer {

class Viewer {
 public:
  /// Both must outlive it.
  Viewer(Window& window, host::live::Link& link, std::optional<std::filesystem::path> examples);

  /// Waits until a frame is due, and unless `hurried`, until there is something new to show.
  void wait(bool hurried = false);
  /// Takes input and draws a frame. With `capture`, it gives the window's pixels.
  host::io::Image frame(bool capture = false);

  /// Whether every command has been answered and the window shows the result.
  bool is_settled() const;
  /// Whether it shows a model's picture, or else the gallery with nothing on its way.
  bool has_something_to_show() const;

  /// Of the latest frame.
  const Places& places() const { return places_; }
  const View& view() const { return view_; }
  const Picture& picture() const { return picture_; }

 private:
  void lay_out();
  void follow_model();
  void take_keys();
  std::vector<Shortcut> shortcuts();

  void show_toolbar(const Area& area);
  void show_transport();
  void show_status(const Area& area);
  void show_canvas(const Area& area);
  void show_messages(const Area& area);
  void show_help();

  void open(const std::filesystem::path& path);
  void ask_to_open();
  void ask_to_save();
  void change_rate(f64 rate);
  void toggle_doubling();
  void shift_rate(int notches);
  void toggle_recording();
  void record_frame();
  std::string file_stem() const;
  /// Turns an Error into a notice.
  void attempt(const std::function<void()>& action);

  Window& window_;
  Channel channel_;
  Picture picture_;
  View view_;
  FileDialog files_;
  Side side_;
  std::optional<std::filesystem::path> examples_;
  std::optional<Gallery> gallery_;
  std::unique_ptr<Panel> panel_;
  /// Panels of earlier models, kept until no reply can come for them.
  std::vector<std::unique_ptr<Panel>> retired_;
  std::string opened_;
  std::string pointed_at_;
  Places places_;

  bool in_gallery_ = false;
  bool help_open_ = false;
  bool bars_hidden_ = false;
  bool wants_screenshot_ = false;
  bool dragged_ = false;
  /// While the slider is ahead of the session.
  std::optional<f64> wanted_rate_;
  std::unique_ptr<Recording> recording_;

  /// Widgets take a few frames to settle after any change.
  int frames_owed_ = 3;
  host::system::Stopwatch since_frame_;
};

}  // namespace biota::viewer
