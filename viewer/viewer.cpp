#include "viewer/viewer.hpp"

#include <thread>

namespace biota::viewer {

Viewer::Viewer(Window& window, host::live::Link& link, std::optional<std::filesystem::path> examples,
               host::device::BackendOptions backend)
    : window_(window), channel_(link), picture_(link), backend_(std::move(backend)), examples_(std::move(examples)) {}

bool Viewer::should_close() {
  if (!window_.should_close() || may_close_ || source_.unsaved().empty()) return window_.should_close();
  window_.stay_open();
  is_asking_to_close_ = true;
  return false;
}

void Viewer::wait(bool hurried) {
  constexpr double frame_time = 1.0 / 60;
  constexpr double longest_rest = 0.25;
  const bool moving =
      hurried || frames_owed_ > 0 || (panel_ && panel_->is_animating()) || !channel_.status().busy.empty();
  while (since_frame_.seconds() < frame_time) std::this_thread::sleep_for(std::chrono::milliseconds(1));
  for (bool has_changed = moving; !has_changed && since_frame_.seconds() < longest_rest;) {
    // A running model always has news, which can wait for the picture that is coming. Frames take time from it.
    const bool awaits_picture = channel_.is_running() && !picture_.is_current();
    has_changed =
        window_.wait(0.004) || (shows_model() && picture_.has_update()) || (channel_.has_update() && !awaits_picture);
  }
}

bool Viewer::is_settled() const {
  return frames_owed_ == 0 && !channel_.is_waiting() && (!shows_model() || picture_.is_current()) &&
         channel_.status().pending == 0 && channel_.status().past.goal.empty() &&
         !(source_open_ && page_ == Page::model && source_.is_checking());
}

bool Viewer::has_something_to_show() const {
  if (mosaic_ && page_ == Page::results) return !mosaic_->is_working();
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
  options_.show();
  show_help();
  show_closing();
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
  if (status.busy.empty()) since_idle_ = {};
  if (status.model == 0 || opened_ == status.kind + status.title) return;
  opened_ = status.kind + status.title;
  retired_.push_back(std::exchange(panel_, make_panel(status.kind, {channel_, view_, files_})));
  window_.set_title(status.title + " - Biota");
  view_.fit();
}

void Viewer::lay_out() {
  const glm::dvec2 size = window_.size();
  const double top = bars_hidden_ ? 0 : scaled(50);
  const double bottom = bars_hidden_ || !shows_model() ? 0 : scaled(28);
  Area middle{{0, top}, glm::max(glm::dvec2(size.x, size.y - top - bottom), 1.0)};
  if (!bars_hidden_) show_toolbar({{}, {size.x, top}});
  if (bottom > 0) show_status({{0, size.y - bottom}, {size.x, bottom}});
  if (source_open_ && page_ == Page::model && !bars_hidden_) {
    const double width =
        std::floor(std::clamp<double>(0.4 * size.x, std::min<double>(scaled(430), 0.6 * size.x), scaled(680)));
    source_open_ = source_.show({middle.corner, {width, middle.size.y}}, window_.keystrokes());
    middle = {{width, top}, {size.x - width, middle.size.y}};
  }
  if (mosaic_ && page_ != Page::results) mosaic_->rest();

  const Status& status = channel_.status();
  if (shows_model()) {
    show_model(middle);
    middle = view_.area();
  } else if (mosaic_ && page_ == Page::results) {
    if (const std::optional<std::size_t> row = mosaic_->show(middle)) {
      attempt([&] {
        const host::results::Run run = mosaic_->table().run(*row);
        open({run.recipe, std::bind_front(&host::results::Run::steps_for, run)});
      });
    }
  } else if (channel_.link().is_local() && (page_ == Page::gallery || (status.busy.empty() && status.error.empty()))) {
    if (!gallery_) gallery_.emplace(examples_);
    if (const auto chosen = gallery_->show(middle)) open(*chosen);
  }
  show_notice(middle);
  show_trouble(middle);
}

void Viewer::show_model(const Area& area) {
  // Beside the source, the side gives way if the picture would be left narrower than it.
  const bool has_side = !bars_hidden_ && (!source_open_ || area.size.x >= scaled(2 * 360));
  const double side = has_side ? std::min<double>(scaled(360), std::floor(area.size.x / 2)) : 0;
  const double bar = !bars_hidden_ && timeline_.is_wanted() ? scaled(40) : 0;
  const glm::dvec2 size = glm::max(area.size - glm::dvec2(side, bar), 1.0);
  show_canvas({area.corner, size});
  if (bar > 0) timeline_.show({area.corner + glm::dvec2(0, size.y), {size.x, bar}});
  if (has_side && side_.show({area.corner + glm::dvec2(size.x, 0), {side, area.size.y}}, channel_, *panel_))
    options_.open();
}

void Viewer::toggle_page(Page page) {
  const bool exists = page == Page::results ? mosaic_.has_value() : channel_.link().is_local();
  page_ = page_ != page && exists ? page : Page::model;
}

void Viewer::toggle_source() {
  source_open_ = (!source_open_ || page_ != Page::model) && channel_.may(Level::admin);
  page_ = Page::model;
}

void Viewer::start_again() {
  const std::string& latest = channel_.status().past.undo;
  const bool had_changes = !latest.empty() && latest != "start again" && !latest.starts_with("open ");
  channel_.send(command::Reset{}, [this, had_changes](const Json& /*answer*/) {
    if (had_changes) channel_.notify("Started again. Undo brings back what you had");
  });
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

}  // namespace biota::viewer
