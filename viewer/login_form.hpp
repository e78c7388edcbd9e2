// The form in which a remote viewer is given its password.
#pragma once

#include "viewer/channel.hpp"
#include "viewer/ui/window.hpp"

namespace biota::viewer {

class LoginForm {
 public:
  /// Is given a password, on another thread. It throws an Error if the login fails.
  using Connector = std::function<std::unique_ptr<host::live::Link>(const std::string&)>;

  /// `can_be_left` if there is an earlier login to go back to.
  LoginForm(Window& window, std::string server, Connector connect, bool can_be_left);

  /// Takes input and draws a frame, as Viewer::frame does.
  host::io::Image frame(bool capture = false);
  /// Whether the user has logged in, or has left the form.
  bool is_done() const { return link_ || is_left_; }
  /// Null if there was no login.
  std::unique_ptr<host::live::Link> take_link() { return std::move(link_); }

 private:
  void show();

  Window& window_;
  std::string server_;
  Connector connect_;
  bool can_be_left_;
  bool is_left_ = false;
  bool wants_focus_ = true;
  std::string password_;
  std::string problem_;
  std::future<std::unique_ptr<host::live::Link>> attempt_;
  std::unique_ptr<host::live::Link> link_;
};

}  // namespace biota::viewer
