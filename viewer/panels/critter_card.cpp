#include "viewer/panels/critter_card.hpp"

#include <GLFW/glfw3.h>

#include "kernels/critters/render.hpp"

namespace biota::viewer {
namespace {

namespace k = kernels::critters;

struct Move {
  std::string_view action;
  int key;
};

/// In the order of their buttons.
constexpr Move moves[] = {{"left", GLFW_KEY_LEFT},
                          {"forward", GLFW_KEY_UP},
                          {"backward", GLFW_KEY_DOWN},
                          {"right", GLFW_KEY_RIGHT},
                          {"eat", GLFW_KEY_E},
                          {"attack", GLFW_KEY_A},
                          {"grow", GLFW_KEY_G},
                          {"wait", GLFW_KEY_W},
                          {"bud", GLFW_KEY_B},
                          {"mate", GLFW_KEY_M},
                          {"serve", 0},
                          {"tag", 0}};

glm::dvec2 centre_of_hex(const Json& place, k::Dialect dialect) {
  const k::Point centre = k::centre_of(dsl::critter::spot_of({place.at("col"), place.at("row")}, dialect));
  return {centre.x, centre.y};
}

}  // namespace

void outline_hex(ImDrawList& overlay, const View& view, const Json& place, k::Dialect dialect, ImU32 colour) {
  const auto radius = static_cast<float>(k::hex_radius * view.magnification());
  draw_hexagon(overlay, to_imgui(view.to_window(centre_of_hex(place, dialect))), std::max(radius + 1, scaled(7)),
               colour, scaled(2));
}

void CritterCard::select(std::optional<u64> id) {
  if (id == id_) return;
  if (is_controlled()) toggle_control();
  id_ = id;
  question_ = Question();
  genome_ = Question();
  critter_ = nullptr;
  dead_ = false;
}

void CritterCard::update(Json look, k::Dialect dialect, ImDrawList& overlay) {
  dialect_ = dialect;
  if (!id_) return;
  look["id"] = *id_;
  const Json& answer = question_.ask(channel_, "critter", look);
  if (!answer.is_null()) critter_ = answer;
  if (question_.is_answered()) dead_ = answer.is_null();
  if (critter_.is_null() || dead_) return;
  if (following_)
    view_.look_at(
        glm::mix(view_.centre(), centre_of_hex(critter_, dialect_), std::min(10.0 * ImGui::GetIO().DeltaTime, 1.0)));
  outline_hex(overlay, view_, critter_, dialect_, is_controlled() ? colours::notice : colours::text);
}

void CritterCard::toggle_control() {
  if (id_ && !dead_) channel_.edit(is_controlled() ? "release" : "control", {{"id", *id_}});
}

void CritterCard::act(const std::string& action) {
  channel_.edit("control", {{"id", *id_}, {"action", action}, {"argument", argument_}});
  if (!channel_.is_running()) channel_.step();
}

std::vector<Shortcut> CritterCard::shortcuts() {
  std::vector<Shortcut> list{{{{GLFW_KEY_L}}, "L", "Follow the selected critter", [this] { following_ = !following_; }},
                             {{{GLFW_KEY_T}}, "T", "Take control of it, or let go", [this] { toggle_control(); }},
                             {{}, "Arrows", "In control: move and turn"},
                             {{}, "E A G B M W", "Eat, attack, grow, bud, mate, wait"}};
  for (const Move& move : moves) {
    if (is_controlled() && move.key != 0)
      list.push_back({{{move.key}}, "", "", [this, &move] { act(std::string(move.action)); }});
  }
  return list;
}

void CritterCard::show_actions() {
  ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, {scaled(4), scaled(4)});
  const float width = share_of_row(4);
  for (const Move& move : moves) {
    if (move.action == "tag" && !dialect_.has_tag) continue;
    if ((&move - moves) % 4 != 0) ImGui::SameLine();
    if (button(std::string(move.action), width)) act(std::string(move.action));
  }
  ImGui::PopStyleVar();
  row_name(dialect_.has_tag ? "To serve or tag" : "To serve");
  number_box("Argument", argument_, 0, k::max_int);
}

void CritterCard::show_memory() const {
  constexpr std::size_t most_shown = 512;
  const std::vector<i64> memory = critter_.at("mem");
  figures({{"Size", with_commas(memory[k::size_entry])},
           {"Offense", with_commas(memory[k::offense_entry])},
           {"Defense", with_commas(memory[k::defense_entry])},
           {"Posture", with_commas(memory[dialect_.entry_of_posture()])}});
  std::string text = "mem";
  for (std::size_t i = 0; i < std::min(memory.size(), most_shown); ++i) text += fmt::format(" {}", memory[i]);
  listing(memory.size() > most_shown ? text + " ..." : text);
}

void CritterCard::show() {
  if (critter_.is_null())
    return paragraph("Click a critter to see its memory and rules, to follow it, or to take control of it.");
  swatch(colour_of(critter_.at("colour")));
  label(critter_.at("species").get<std::string>(), Font::strong);
  ImGui::SameLine();
  label(fmt::format("number {}{}", critter_.at("id").get<u64>(), dead_ ? ", has died" : ""), Font::body,
        dead_ ? colours::trouble : colours::dim);
  if (!dead_) {
    const float width = share_of_row(2);
    if (button("Follow", width, following_)) following_ = !following_;
    ImGui::SameLine();
    const DisabledIf unless_writer(!channel_.may(Level::write));
    if (button(is_controlled() ? "Let go" : "Take control", width, is_controlled())) toggle_control();
    if (is_controlled()) show_actions();
  }
  const i64 energy = critter_.at("mem").at(k::energy_entry);
  const i64 most = critter_.at("most_energy");
  fact("Energy", fmt::format("{} of {}", with_commas(energy), with_commas(most)));
  meter(static_cast<f64>(energy) / static_cast<f64>(most), colours::accent);
  show_memory();
  if (segments({"Rules", "Changes"}, page_)) genome_version_ = channel_.status().version;
  page_ == 0 ? show_rules() : show_changes();
}

void CritterCard::show_changes() {
  const Json& genome = genome_.ask(channel_, "genome", {{"id", id_.value_or(0)}}, genome_version_);
  if (genome.is_null()) return;
  if (genome.at("diff").empty()) return paragraph("Only its creator and admins see its rules.");
  label(fmt::format("Since its founder. {} this genome",
                    genome.at("bearers") == 1 ? "One has" : with_commas(genome.at("bearers")) + " have"),
        Font::small, colours::dim);
  std::string text;
  std::vector<ImU32> inks;
  for (const Json& line : genome.at("diff")) {
    const std::string change = line.at("change");
    const std::string remark = line.at("remark");
    text += fmt::format("{} {}{}\n", change, line.at("text").get<std::string>(), remark.empty() ? "" : " // " + remark);
    inks.push_back(faded(change == "+"   ? colours::accent
                         : change == "-" ? colours::trouble
                                         : colours::text,
                         remark.empty() ? 255 : 130));
  }
  listing(text, -1, inks);
}

void CritterCard::show_rules() const {
  const int last_rule = critter_.at("last_rule");
  label(last_rule < 0 ? "No rule has fired" : fmt::format("Rule {} fired last", last_rule + 1), Font::small,
        colours::dim);
  listing(critter_.at("program").get<std::string>(), last_rule);
}

}  // namespace biota::viewer
