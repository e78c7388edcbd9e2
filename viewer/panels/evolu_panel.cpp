// Evolu: the best program, and its tests.
#include "base/text.hpp"
#include "viewer/panels/panel.hpp"
#include "viewer/panels/values.hpp"

namespace biota::viewer {
namespace {

std::string signals_text(const Json& signals) { return signals.empty() ? "nothing" : list_words(signals); }

class EvoluPanel final : public Panel {
 public:
  using Panel::Panel;

  bool evolves() const override { return true; }

  void show_top() override {
    // Simplifying can take a second, so it waits until the search rests.
    best_ =
        question_.ask(channel_, "best", {{"simplified", !channel_.status().running && channel_.status().pending == 0}});
    if (best_.is_null() || !section("Tests")) return;
    const Json& tests = best_.at("tests");
    const auto passed =
        std::count_if(tests.begin(), tests.end(), [](const Json& test) { return test.at("passed").get<bool>(); });
    const bool solved = passed == std::ssize(tests);
    fact(solved ? "Solved" : "Passing", fmt::format("{} of {}", passed, tests.size()),
         solved ? colours::accent : colours::notice);
    show_tests(tests);
  }

  void show_bottom() override {
    if (!best_.is_null() && section("Best program")) {
      const std::string program = best_.at("program");
      listing(program);
      if (button("Copy", share_of_row(1))) ImGui::SetClipboardText(program.c_str());
    }
    if (about().contains("constants") && section("Constants", false))
      constants_.show(channel_, about().at("constants"));
    if (about().is_null() || !section("Picture")) return;
    paragraph("A row for each of the first genomes, and a square for each byte. Grey bytes are parameters.");
    for (const Json& command : about().at("commands")) {
      swatch(colour_of(command.at("colour")));
      label(command.at("name").get<std::string>(), Font::mono);
    }
  }

 private:
  /// A row for each test, with a mark for its verdict and then one for each step.
  static void show_tests(const Json& tests) {
    const float side = scaled(10);
    const float right = ImGui::GetCursorScreenPos().x + ImGui::GetContentRegionAvail().x;
    ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, {scaled(2), scaled(3)});
    ImGui::BeginChild("tests",
                      {0, std::min(static_cast<float>(tests.size()) * (side + scaled(3)) + side, scaled(150))});
    for (const Json& test : tests) {
      ImGui::Dummy({side + scaled(6), side});
      const ImVec2 start = ImGui::GetItemRectMin();
      ImGui::GetWindowDrawList()->AddCircleFilled({start.x + side / 2, start.y + side / 2}, side / 2,
                                                  test.at("passed") ? colours::accent : colours::trouble);
      for (const Json& step : test.at("steps")) {
        if (ImGui::GetItemRectMax().x + 2.5F * side < right) ImGui::SameLine();
        show_step(step, side);
      }
    }
    ImGui::EndChild();
    ImGui::PopStyleVar();
  }

  static void show_step(const Json& step, float side) {
    ImGui::Dummy({side, side});
    if (!ImGui::IsItemVisible()) return;
    const ImU32 colour = step.at("sent") != step.at("expected") ? colours::trouble
                         : step.at("sent").empty()              ? colours::hovered
                                                                : faded(colours::accent, 170);
    ImGui::GetWindowDrawList()->AddRectFilled(ImGui::GetItemRectMin(), ImGui::GetItemRectMax(), colour, scaled(2));
    if (!ImGui::IsItemHovered()) return;
    const std::string input = step.at("input");
    ImGui::SetTooltip("%s: expected %s, sent %s", input.empty() ? "start" : input.c_str(),
                      signals_text(step.at("expected")).c_str(), signals_text(step.at("sent")).c_str());
  }

  ConstantsEditor constants_{false};
  Question question_{0.25};
  Json best_;
};

}  // namespace

std::unique_ptr<Panel> make_evolu_panel(std::string_view kind, PanelContext context) {
  return kind == "evolu" ? std::make_unique<EvoluPanel>(context) : nullptr;
}

}  // namespace biota::viewer
