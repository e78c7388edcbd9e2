// The viewer's window as a whole. It knows a model only through a Link.
#pragma once

#include "viewer/gallery.hpp"
#include "viewer/mosaic.hpp"
#include "viewer/options_dialog.hpp"
#include "viewer/picture.hpp"
#include "viewer/recording.hpp"
#include "viewer/side.hpp"
#include "viewer/source_pane.hpp"
#include "viewer/timeline_bar.hpp"

namespace biota::viewer {

class Viewer {
 public:
  /// Both must outlive it. The back end is for the pictures of a mosaic.
  Viewer(Window& window, host::live::Link& link, std::optional<std::filesystem::path> examples,
         host::device::BackendOptions backend = {});

  void show_results(std::shared_ptr<const host::results::Table> table);
  /// Whether the user has closed the window. If that would lose what was typed, it asks first.
  bool should_close();
  /// Whether the user of a remote viewer has asked to log in afresh.
  bool wants_login() const { return wants_login_; }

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
  /// What fills the middle of the window.
  enum class Page { model, gallery, results };

  /// A control of the toolbar, which a narrow window has in a menu instead.
  struct Tool {
    Icon icon;
    std::string hint;
    std::function<void()> action;
    bool is_possible = true;
    ImU32 lit = 0;
  };

  bool shows_model() const { return panel_ && page_ == Page::model; }
  void lay_out();
  void show_model(const Area& area);
  void follow_model();
  void take_keys();
  std::vector<Shortcut> shortcuts();

  void show_toolbar(const Area& area);
  std::vector<Tool> file_tools();
  std::vector<Tool> picture_tools();
  static void show_tools(const std::vector<Tool>& tools);
  static void show_menu(const std::vector<Tool>& tools);
  void show_transport(float slider_width);
  void show_status(const Area& area);
  void show_canvas(const Area& area);
  void show_notice(const Area& area);
  void show_trouble(const Area& area);
  void show_help();
  void show_closing();

  void open(const std::filesystem::path& path);
  void open(command::Open wanted);
  void open_results(const std::filesystem::path& path);
  void toggle_page(Page page);
  void toggle_source();
  void start_again();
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
  TimelineBar timeline_{channel_};
  SourcePane source_{channel_, files_};
  OptionsDialog options_{channel_};
  host::device::BackendOptions backend_;
  std::optional<Mosaic> mosaic_;
  std::optional<std::filesystem::path> examples_;
  std::optional<Gallery> gallery_;
  std::unique_ptr<Panel> panel_;
  /// Panels of earlier models, kept until no reply can come for them.
  std::vector<std::unique_ptr<Panel>> retired_;
  std::string opened_;
  std::string pointed_at_;
  Places places_;

  Page page_ = Page::model;
  bool source_open_ = false;
  bool is_asking_to_close_ = false;
  bool may_close_ = false;
  bool wants_login_ = false;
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
  /// Since the session was last seen with nothing to wait for.
  host::system::Stopwatch since_idle_;
};

}  // namespace biota::viewer
