#include "viewer/gallery.hpp"

#include <algorithm>
#include <regex>

#include <set>
#include "base/error.hpp"
#include "base/source.hpp"
#include "base/text.hpp"

namespace biota::viewer {
namespace {

namespace fs = std::filesystem;

struct Collection {
  std::string folder;
  std::string title;
  std::string subtitle;
};

/// Any other folder of examples follows these, under its own name.
std::vector<Collection> collections_in(const fs::path& examples) {
  std::vector<Collection> all{{"hipster", "Hipster", "Cellular automata"},
                              {"critters", "Critters", "Rule programs that eat, fight, breed and mutate"},
                              {"simulanka", "Simulanka", "Genetic algorithms over worlds of agents"},
                              {"evolu", "Evolu", "Programs evolved to pass tests"},
                              {"lenia", "Lenia", "Catalogues of continuous creatures"},
                              {"patterns", "Patterns", "Rules and files of the Life community"}};
  std::error_code ignored;
  for (const fs::path& folder :
       std::set<fs::path>(fs::directory_iterator(examples, ignored), fs::directory_iterator())) {
    const std::string name = folder.filename();
    if (std::ranges::count(all, name, &Collection::folder) == 0) all.push_back({name, name, ""});
  }
  return all;
}

/// The file's name, spelled as the blurb has it if it does: "Gray-Scott" for gray_scott.
std::string title_of(const fs::path& file, const std::string& blurb) {
  std::string title = file.stem();
  std::string pattern;
  for (const char letter : title) pattern += std::isalnum(letter) != 0 ? fmt::format("'?{}", letter) : ".";
  std::replace(title.begin(), title.end(), '_', ' ');
  if (std::smatch found; std::regex_search(blurb, found, std::regex(pattern, std::regex::icase))) title = found.str();
  title[0] = static_cast<char>(std::toupper(title[0]));
  return title;
}

/// The first paragraph of the comment that opens the file.
std::string blurb_of(const fs::path& file) {
  const Source source = Source::read(file);
  std::string blurb;
  for (const std::string_view line : split(source.text(), '\n')) {
    if ((!line.starts_with("//") && !line.starts_with('#')) || line.find(' ') == std::string_view::npos) break;
    blurb += line.substr(line.find(' '));
  }
  return std::string(trim(blurb));
}

}  // namespace

Gallery::Gallery(const std::optional<fs::path>& folder) {
  if (!folder) return;
  for (const Collection& collection : collections_in(*folder)) {
    std::error_code ignored;
    std::vector<fs::path> files(fs::directory_iterator(*folder / collection.folder, ignored), fs::directory_iterator());
    std::sort(files.begin(), files.end());
    Shelf shelf{collection.title, collection.subtitle};
    for (const fs::path& file : files) {
      try {
        const host::io::Image preview =
            host::io::decode_png(read_bytes(*folder / "previews" / (file.filename().string() + ".png")));
        const std::string blurb = blurb_of(file);
        shelf.cards.push_back({file, title_of(file, blurb), blurb, Texture(preview, false)});
      } catch (const Error&) {
        // It has no preview, as a part of another example has not.
      }
    }
    if (!shelf.cards.empty()) shelves_.push_back(std::move(shelf));
  }
}

bool Gallery::show_card(const Card& card, float width) {
  const float pad = scaled(12);
  const ImVec2 corner = ImGui::GetCursorScreenPos();
  const float picture_end = corner.y + std::floor(width * 9 / 16);
  const bool clicked = ImGui::InvisibleButton(card.file.c_str(), {width, picture_end - corner.y + scaled(88)});
  note_place(card.title);
  const ImVec2 end = ImGui::GetItemRectMax();
  ImDrawList& list = *ImGui::GetWindowDrawList();
  list.AddRectFilled(corner, end, ImGui::IsItemHovered() ? colours::raised : colours::panel, scaled(10));
  list.AddImageRounded(card.texture.id(), corner, {end.x, picture_end}, {0, 0}, {1, 1}, IM_COL32_WHITE, scaled(10),
                       ImDrawFlags_RoundCornersTop);
  if (ImGui::IsItemHovered()) list.AddRect(corner, end, colours::accent, scaled(10), 0, scaled(2));

  ImGui::PushFont(font(Font::strong));
  list.AddText({corner.x + pad, picture_end + scaled(9)}, colours::text, card.title.c_str());
  ImGui::PopFont();
  ImGui::PushFont(font(Font::small));
  std::string blurb = card.blurb;
  while (ImGui::CalcTextSize(blurb.c_str(), nullptr, false, width - 2 * pad).y > 3.1F * ImGui::GetFontSize()) {
    const std::size_t sentence = blurb.rfind(". ");
    if (sentence == std::string::npos && blurb.find(' ') == std::string::npos) break;
    blurb = sentence != std::string::npos ? blurb.substr(0, sentence + 1) : blurb.substr(0, blurb.rfind(' ')) + "…";
  }
  list.AddText(nullptr, 0, {corner.x + pad, picture_end + scaled(31)}, colours::dim, blurb.c_str(), nullptr,
               width - 2 * pad);
  ImGui::PopFont();
  return clicked;
}

std::optional<fs::path> Gallery::show(const Area& area) const {
  std::optional<fs::path> chosen;
  ImGui::PushStyleColor(ImGuiCol_WindowBg, colours::backdrop);
  begin_pane("gallery", area, {48, 28}, ImGuiWindowFlags_AlwaysVerticalScrollbar);
  ImGui::PopStyleColor();
  label("Biota", Font::display);
  paragraph(shelves_.empty()
                ? "The examples are not installed. Open a file, or drop one on this window."
                : "Cellular automata and evolving agents. Choose an example, open a file, or drop one on this window.",
            Font::body);
  ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, {scaled(16), scaled(16)});
  const int columns = std::max(static_cast<int>(ImGui::GetContentRegionAvail().x / scaled(280)), 1);
  const float width = share_of_row(columns);
  for (const Shelf& shelf : shelves_) {
    ImGui::Spacing();
    label(shelf.title, Font::heading);
    ImGui::SameLine();
    ImGui::SetCursorPosY(ImGui::GetCursorPosY() + scaled(3));
    label(shelf.subtitle, Font::body, colours::dim);
    for (int i = 0; i < std::ssize(shelf.cards); ++i) {
      if (i % columns != 0) ImGui::SameLine();
      if (show_card(shelf.cards[i], width)) chosen = shelf.cards[i].file;
    }
  }
  ImGui::PopStyleVar();
  ImGui::End();
  return chosen;
}

}  // namespace biota::viewer
