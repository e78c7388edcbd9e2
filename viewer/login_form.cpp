#include "viewer/login_form.hpp"

#include "viewer/ui/widgets.hpp"

namespace biota::viewer {

LoginForm::LoginForm(Window& window, std::string server, Connector connect, bool can_be_left)
    : window_(window), server_(std::move(server)), connect_(std::move(connect)), can_be_left_(can_be_left) {
  window_.set_title("Log in - Biota");
}

host::io::Image LoginForm::frame(bool capture) {
  try {
    if (is_ready(attempt_)) link_ = attempt_.get();
  } catch (const std::exception& error) {
    problem_ = error.what();
    wants_focus_ = true;
  }
  window_.begin_frame();
  note_places_in(nullptr);
  show();
  window_.draw_widgets();
  host::io::Image pixels = capture ? window_.read({{}, window_.size()}) : host::io::Image();
  window_.show_frame();
  return pixels;
}

void LoginForm::show() {
  const float width = dialog_width(340);
  begin_overlay("login", window_.size() / 2.0, {0.5F, 0.5F});
  ImGui::PushTextWrapPos(ImGui::GetCursorPosX() + width);
  label("Log in", Font::heading);
  label(server_, Font::body, colours::accent);
  label("What you may do there depends on the password.", Font::small, colours::dim);
  if (!ImGui::IsWindowAppearing() && std::exchange(wants_focus_, false)) focus_next_box();
  ImGui::SetNextItemWidth(width);
  const bool entered = text_box("Password", password_, ImGuiInputTextFlags_Password, "Password");
  if ((button(attempt_.valid() ? "Logging in" : "Log in", 0, true) || entered) && !attempt_.valid()) {
    problem_.clear();
    attempt_ = std::async(std::launch::async, connect_, std::exchange(password_, ""));
  }
  if (can_be_left_) {
    ImGui::SameLine();
    is_left_ = button("Cancel") || is_escape_pressed();
  }
  if (!problem_.empty()) label(problem_, Font::small, colours::trouble);
  ImGui::PopTextWrapPos();
  ImGui::End();
}

}  // namespace biota::viewer
