// Simulanka: the scores, the last hundred generations, and the steps of each.
#include <GLFW/glfw3.h>

#include "viewer/panels/panel.hpp"
#include "viewer/panels/values.hpp"

namespace biota::viewer {
namespace {

class SimulankaPanel final : public Panel {
 public:
  using Panel::Panel;

  bool evolves() const override { return true; }
  bool is_animating() const override { return replay_.has_value(); }

  Json look() const override {
    Json look{{"champion", champion_}};
    if (generation_) look["generation"] = *generation_;
    if (moment_) look["moment"] = *moment_;
    return look;
  }

  std::vector<Shortcut> shortcuts() override {
    return {{{{GLFW_KEY_LEFT}}, "Left", "The generation before", [this] { browse(-1); }},
            {{{GLFW_KEY_RIGHT}}, "Right", "The generation after", [this] { browse(1); }},
            {{{GLFW_KEY_END}}, "End", "The newest generation", [this] { show_newest(); }},
            {{{GLFW_KEY_ENTER}}, "Enter", "Replay a generation's steps", [this] { toggle_replay(); }},
            {{{GLFW_KEY_B}}, "B", "The best world ever", [this] { champion_ = !champion_; }}};
  }

  std::string point(const Pointer& /*pointer*/, ImDrawList& /*overlay*/) override {
    if (!about().is_null()) steps_ = about().at("steps");
    const bool running = channel_.is_running();
    if (!std::exchange(was_running_, running) && running) show_newest();
    if (std::exchange(model_, channel_.status().model) != model_) show_newest();
    if (replay_) {
      const f64 steps_per_second = std::clamp(steps_ / 5.0, 4.0, 120.0);
      moment_ = std::min(static_cast<int>(replay_->seconds() * steps_per_second), steps_);
      if (moment_ == steps_) replay_.reset();
    }
    Json question = look();
    question.erase("moment");
    shown_ = question_.ask(channel_, "generation", question);
    return "";
  }

  void show_top() override {
    if (shown_.is_null()) return;
    if (section("Evolution")) {
      show_buttons();
      const auto score = [&](const char* name) {
        return shown_.at(name).is_null() ? "none" : with_commas(shown_.at(name));
      };
      figures({{"Average", score("average")}, {"Best", score("best")}, {"Global best", score("global_best")}});
    }
    if (!section("Best worlds")) return;
    show_generations();
    show_moments();
    checkbox("Show the best ever", champion_);
    ImGui::SameLine();
    label(fmt::format("generation {}", with_commas(shown_.at("global_best_generation"))), Font::body, colours::dim);
  }

  void show_bottom() override {
    if (about().contains("constants") && section("Constants")) constants_.show(channel_, about().at("constants"));
  }

 private:
  void show_buttons() {
    const float width = share_of_row(3);
    const DisabledIf unless_writer(!channel_.may(Level::write));
    if (button(channel_.is_running() ? "Stop" : "Start", width, true)) channel_.set_running(!channel_.is_running());
    ImGui::SameLine();
    if (button("Next", width)) {
      show_newest();
      channel_.step();
    }
    ImGui::SameLine();
    const DisabledIf unless_admin(!channel_.may(Level::admin));
    if (button("Reset", width)) channel_.send(command::Reset{});
  }

  void show_newest() {
    generation_.reset();
    moment_.reset();
    replay_.reset();
  }

  /// Looking back stops the run, since the generation would soon be dropped.
  void go_to(i64 generation) {
    if (shown_.is_null()) return;
    show_newest();
    champion_ = false;
    if (channel_.is_running() && channel_.may(Level::write)) channel_.set_running(false);
    generation_ = std::clamp<i64>(generation, shown_.at("oldest"), shown_.at("newest"));
  }

  i64 generation() const { return generation_ && !champion_ ? *generation_ : shown_.at("generation").get<i64>(); }

  void browse(i64 by) {
    if (!shown_.is_null()) go_to(generation() + by);
  }

  void toggle_replay() {
    if (replay_ || shown_.is_null()) return replay_.reset();
    if (!champion_) go_to(generation());
    replay_.emplace();
  }

  void show_generations() {
    const i64 oldest = shown_.at("oldest");
    if (icon_button(Icon::previous, "Previous generation  Left")) browse(-1);
    ImGui::SameLine();
    ImGui::SetNextItemWidth(ImGui::GetContentRegionAvail().x - scaled(44));
    auto place = static_cast<int>(std::max<i64>(generation() - oldest, 0));
    const std::string caption = fmt::format("Generation {}", with_commas(generation()));
    if (slider("Generations", place, 0, static_cast<int>(shown_.at("newest").get<i64>() - oldest), caption.c_str(),
               ImGuiSliderFlags_NoInput))
      go_to(oldest + place);
    note_place(caption);
    ImGui::SameLine();
    if (icon_button(Icon::next, "Next generation  Right")) browse(1);
  }

  void show_moments() {
    ImGui::BeginDisabled(!shown_.at("replayable") || steps_ == 0);
    if (icon_button(replay_ ? Icon::pause : Icon::play, "Replay  Enter")) toggle_replay();
    ImGui::SameLine();
    ImGui::SetNextItemWidth(ImGui::GetContentRegionAvail().x - scaled(44));
    int moment = moment_.value_or(steps_);
    const std::string caption = fmt::format("Step {} of {}", moment, steps_);
    if (slider("Steps", moment, 0, steps_, caption.c_str(), ImGuiSliderFlags_NoInput)) {
      if (!champion_) go_to(generation());
      replay_.reset();
      moment_ = moment;
    }
    note_place(caption);
    ImGui::EndDisabled();
  }

  /// Each value is compiled, which is too slow to follow a drag.
  ConstantsEditor constants_{false};
  Question question_;
  Json shown_;
  int steps_ = 0;
  u64 model_ = 0;
  bool was_running_ = false;
  /// Nothing for the newest, and for its end.
  std::optional<i64> generation_;
  std::optional<int> moment_;
  bool champion_ = false;
  std::optional<host::system::Stopwatch> replay_;
};

}  // namespace

std::unique_ptr<Panel> make_simulanka_panel(std::string_view kind, PanelContext context) {
  return kind == "simulanka" ? std::make_unique<SimulankaPanel>(context) : nullptr;
}

}  // namespace biota::viewer
