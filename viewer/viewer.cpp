#include "viewer/viewer.hpp"

#include <thread>

#include "host/system/process.hpp"

namespace biota::viewer {

Viewer::Viewer(Window& window, host::live::Link& link, std::optional<std::filesystem::path> examples)
    : window_(window), channel_(link), picture_(link), examples_(std::move(examples)) {}

void Viewer::wait(bool hurried) {
  constexpr double frame_time = 1.0 / 60;
  constexpr double longest_rest = 0.25;
  const bool moving =
      hurried || frames_owed_ > 0 || (panel_ && panel_->is_animating()) || !channel_.status().busy.empty();
  while (since_frame_.seconds() < frame_time) std::this_thread::sleep_for(std::chrono::milliseconds(1));
  for (bool has_changed = moving; !has_changed && since_frame_.seconds() < longest_rest;) {
    has_changed = window_.wait(0.004) || picture_.has_update() || channel_.has_update();
  }
}

bool Viewer::is_settled() const {
  return frames_owed_ == 0 && !channel_.is_waiting() && picture_.is_current() && channel_.status().pending == 0;
}

bool Viewer::has_something_to_show() const {
  return channel_.status().model == 0 ? channel_.status().busy.empty() : picture_.exists() || !picture_.error().empty();
}

host::io::Image Viewer::frame(bool capture) {
  since_frame_ = {};
  const bool has_changed = channel_.update();
  window_.begin_frame();
  frames_owed_ = window_.had_input() || (has_changed && !channel_.status().running) ? 3 : std::max(frames_owed_ - 1, 0);
  places_.clear();
  note_places_in(&places_);

  follow_model();
  if (!window_.drops().empty()) open(window_.drops()[0]);
  take_keys();
  lay_out();
  attempt([this] { files_.show(); });
  show_help();
  window_.draw_widgets();

  host::io::Image pixels;
  if (capture || wants_screenshot_) pixels = window_.read({{}, window_.size()});
  if (std::exchange(wants_screenshot_, false)) {
    attempt([&] {
      host::io::OutputFile file(unused_name(file_stem(), ".png"));
      write_png(pixels, file);
      file.publish();
      channel_.notify("Saved " + file.target().string());
    });
  }
  window_.show_frame();
  return pixels;
}

void Viewer::follow_model() {
  const Status& status = channel_.status();
  if (!channel_.is_waiting()) retired_.clear();
  if (status.model == 0 || opened_ == status.kind + status.title) return;
  opened_ = status.kind + status.title;
  retired_.push_back(std::exchange(panel_, make_panel(status.kind, {channel_, view_, files_})));
  window_.set_title(status.title + " - Biota");
  view_.fit();
}

void Viewer::lay_out() {
  const glm::dvec2 size = window_.size();
  const double top = bars_hidden_ ? 0 : scaled(50);
  const double bottom = bars_hidden_ ? 0 : scaled(28);
  const bool shows_model = panel_ && !in_gallery_;
  const double side = bars_hidden_ || !shows_model ? 0 : std::min<double>(scaled(360), std::floor(size.x / 2));
  const Area middle{{0, top}, glm::max(glm::dvec2(size.x - side, size.y - top - (shows_model ? bottom : 0)), 1.0)};

  if (!bars_hidden_) show_toolbar({{}, {size.x, top}});
  if (shows_model) {
    show_canvas(middle);
    if (!bars_hidden_) side_.show({{middle.size.x, top}, {side, middle.size.y}}, channel_, *panel_);
    if (!bars_hidden_) show_status({{0, size.y - bottom}, {size.x, bottom}});
  } else if (channel_.link().is_local() &&
             (in_gallery_ || (channel_.status().busy.empty() && channel_.status().error.empty()))) {
    if (!gallery_) gallery_.emplace(examples_);
    if (const auto chosen = gallery_->show(middle)) open(*chosen);
  }
  show_messages(middle);
}

void Viewer::show_canvas(const Area& area) {
  const Status& status = channel_.status();
  const ImGuiIO& io = ImGui::GetIO();
  view_.place(area, window_.density(), status.canvas, panel_->has_square_cells());
  begin_pane("canvas", area, {0, 0},
             ImGuiWindowFlags_NoBackground | ImGuiWindowFlags_NoScrollbar | ImGuiWindowFlags_NoScrollWithMouse);
  ImGui::InvisibleButton(
      "canvas", to_imgui(area.size),
      ImGuiButtonFlags_MouseButtonLeft | ImGuiButtonFlags_MouseButtonRight | ImGuiButtonFlags_MouseButtonMiddle);

  Pointer pointer;
  const bool active = ImGui::IsItemActive();
  if (ImGui::IsItemActivated()) dragged_ = false;
  if (ImGui::IsItemHovered() && io.MouseWheel != 0) view_.zoom(std::pow(1.25, io.MouseWheel), from_imgui(io.MousePos));
  for (const int button : {0, 1, 2}) {
    if (!active || !ImGui::IsMouseDragging(button) || (button == 0 && panel_->has_tool())) continue;
    view_.pan(from_imgui(std::exchange(dragged_, true) ? io.MouseDelta : ImGui::GetMouseDragDelta(button)));
    break;
  }
  if (ImGui::IsItemHovered()) pointer.at = view_.to_model(from_imgui(io.MousePos));
  pointer.held = active && ImGui::IsMouseDown(0);
  pointer.pressed = pointer.held && ImGui::IsMouseClicked(0);
  pointer.clicked = ImGui::IsItemDeactivated() && ImGui::IsMouseReleased(0) && !dragged_;
  pointed_at_ = panel_->point(pointer, *ImGui::GetWindowDrawList());
  ImGui::End();

  const bool arrived = picture_.update(view_.viewport(), panel_->look(), status);
  picture_.show(view_, status.canvas, window_, panel_->has_square_cells());
  if (arrived) record_frame();
}

void Viewer::attempt(const std::function<void()>& action) {
  try {
    action();
  } catch (const Error& error) {
    channel_.notify(error.what(), true);
  }
}

void Viewer::open(const std::filesystem::path& path) {
  if (!channel_.link().is_local())
    return channel_.notify("This window shows a server's model, and cannot open files", true);
  channel_.send(command::Open{path}, [this](const Json& /*answer*/) {
    in_gallery_ = false;
    opened_.clear();
  });
}

void Viewer::ask_to_open() {
  files_.ask_to_open("Open a program, pattern or checkpoint",
                     [this](const std::filesystem::path& path) { open(path); });
}

std::string Viewer::file_stem() const {
  const Status& status = channel_.status();
  std::string stem = std::filesystem::path(status.title).stem();
  std::replace(stem.begin(), stem.end(), '/', '_');
  return status.model == 0 ? "biota" : fmt::format("{}-{}", stem, status.step);
}

void Viewer::ask_to_save() {
  if (!panel_ || !channel_.link().is_local()) return;
  files_.ask_to_save("Save", "A .biota checkpoint goes on from here. Other endings, such as .json, are as for --dump.",
                     file_stem() + ".biota", [this](const std::filesystem::path& path) {
                       channel_.send(command::Save{path}, [this, path](const Json& /*answer*/) {
                         channel_.notify("Saved " + path.filename().string());
                       });
                     });
}

void Viewer::change_rate(f64 rate) {
  wanted_rate_ = rate;
  channel_.send(
      command::Run{rate},
      [this, rate](const Json& /*answer*/) {
        if (wanted_rate_ == rate) wanted_rate_.reset();
      },
      [this](const std::string& error) {
        wanted_rate_.reset();
        channel_.notify(error, true);
      });
}

void Viewer::toggle_recording() {
  if (recording_) return recording_->stop();
  if (!panel_) return;
  attempt([this] {
    recording_ =
        std::make_unique<Recording>(unused_name(file_stem(), host::system::find_program("ffmpeg") ? ".mp4" : ".gif"));
    picture_.renew();
  });
}

void Viewer::record_frame() {
  if (recording_ && !recording_->is_stopping()) recording_->add(window_.read(view_.area()));
}

}  // namespace biota::viewer
