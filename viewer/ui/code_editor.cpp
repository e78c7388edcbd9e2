#include "viewer/ui/code_editor.hpp"

#include <imgui_stdlib.h>

#include <algorithm>

#include "base/text.hpp"
#include "viewer/ui/highlighting.hpp"

namespace biota::viewer {
namespace {

/// Of the character that has so many before it, or the line's length.
std::size_t byte_of(std::string_view line, int characters) {
  for (std::size_t byte = 0; byte < line.size(); ++byte) {
    if ((line[byte] & 0xC0) != 0x80 && characters-- <= 0) return byte;
  }
  return line.size();
}

ImU32 ink_of(const PlacedMessage& mark) {
  return mark.severity == "error" ? colours::trouble : mark.severity == "warning" ? colours::notice : colours::dim;
}

bool is_in_sight(float top, float height) {
  return top + height > ImGui::GetWindowPos().y && top < ImGui::GetWindowPos().y + ImGui::GetWindowHeight();
}

}  // namespace

ImVec2 CodeEditor::Page::place_of(std::size_t line, std::size_t byte) const {
  const std::string_view before = lines[line].substr(0, byte);
  // CalcTextSize would round the width up.
  const ImVec2 size =
      ImGui::GetFont()->CalcTextSizeA(line_height, FLT_MAX, 0, before.data(), before.data() + before.size());
  return {origin.x + size.x, origin.y + static_cast<float>(line) * line_height};
}

void CodeEditor::go_to(const std::string& text, int line, int column) {
  const std::vector<std::string_view> lines = split(text, '\n');
  const std::string_view own = lines[std::clamp<std::size_t>(line, 1, lines.size()) - 1];
  wanted_caret_ = static_cast<int>(own.data() - text.data() + byte_of(own, column - 1));
  wants_focus_ = true;
}

bool CodeEditor::take_input(std::string& text, ImVec2 size, bool is_read_only) {
  const auto note_caret = [](ImGuiInputTextCallbackData* data) {
    auto& editor = *static_cast<CodeEditor*>(data->UserData);
    if (const std::optional<int> wanted = std::exchange(editor.wanted_caret_, std::nullopt))
      data->CursorPos = data->SelectionStart = data->SelectionEnd = std::min(*wanted, data->BufTextLen);
    editor.caret_ = data->CursorPos;
    return 0;
  };
  // Escape would put back the text that the box had when it was entered, and lose all that was typed since.
  const std::optional<std::string> kept = is_escape_pressed() ? std::optional(text) : std::nullopt;
  ImGui::PushID(generation_);
  ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, {0, 0});
  ImGui::PushStyleColor(ImGuiCol_Text, 0);
  ImGui::PushStyleColor(ImGuiCol_FrameBg, 0);
  ImGui::PushStyleColor(ImGuiCol_TextSelectedBg, faded(colours::accent, 60));
  if (std::exchange(wants_focus_, false)) {
    wanted_caret_ = wanted_caret_.value_or(caret_);
    focus_next_box();
    held_scroll_ = {ImGui::GetScrollX(), ImGui::GetScrollY()};
    frames_held_ = 3;
  }
  ImGuiInputTextFlags flags = ImGuiInputTextFlags_CallbackAlways | ImGuiInputTextFlags_NoHorizontalScroll;
  if (is_read_only) flags |= ImGuiInputTextFlags_ReadOnly;
  // Dear ImGui 1.90 does not give the focus to a box that takes Tab.
  if (is_in_use_ || frames_held_ == 0) flags |= ImGuiInputTextFlags_AllowTabInput;
  const bool is_changed = ImGui::InputTextMultiline("##text", &text, size, flags, note_caret, this);
  is_in_use_ = ImGui::IsItemActive();
  ImGui::PopStyleColor(3);
  ImGui::PopStyleVar();
  ImGui::PopID();
  if (kept && is_changed) {
    text = *kept;
    reload();
  }
  return is_changed && !kept;
}

void CodeEditor::draw_text(const Page& page) {
  Highlighter highlighter;
  for (std::size_t line = 0; line < page.lines.size(); ++line) {
    const float top = page.place_of(line, 0).y;
    if (top > ImGui::GetWindowPos().y + ImGui::GetWindowHeight()) break;
    const std::vector<ColouredText> pieces = highlighter.pieces_of(page.lines[line]);
    for (auto piece = pieces.begin(); piece != pieces.end() && is_in_sight(top, page.line_height); ++piece) {
      const ImVec2 place = page.place_of(line, piece->text.data() - page.lines[line].data());
      if (place.x > ImGui::GetWindowPos().x + ImGui::GetWindowWidth()) break;
      ImGui::GetWindowDrawList()->AddText(place, piece->colour, piece->text.data(),
                                          piece->text.data() + piece->text.size());
    }
  }
}

void CodeEditor::draw_mark(const Page& page, const PlacedMessage& mark, bool has_room_for_words) {
  const std::size_t line = std::clamp<std::size_t>(mark.line, 1, page.lines.size()) - 1;
  const std::string_view text = page.lines[line];
  const ImVec2 start = page.place_of(line, byte_of(text, mark.column - 1));
  const float end = std::max(page.place_of(line, byte_of(text, mark.column - 1 + mark.width)).x, start.x + scaled(8));
  const float bottom = start.y + page.line_height;
  const float left = ImGui::GetWindowPos().x;
  const float right = left + ImGui::GetWindowWidth();
  ImDrawList& list = *ImGui::GetWindowDrawList();
  list.AddRectFilled({left, start.y}, {right, bottom}, faded(ink_of(mark), 28));
  const float wave = scaled(2);
  for (int crest = 0; start.x + static_cast<float>(crest) * wave <= end; ++crest)
    list.PathLineTo({start.x + static_cast<float>(crest) * wave, bottom - (crest % 2 == 0 ? 0 : wave)});
  list.PathStroke(ink_of(mark), 0, scaled(12) / 10);
  if (has_room_for_words)
    list.AddText({page.place_of(line, text.size()).x + scaled(20), start.y}, faded(ink_of(mark), 190),
                 mark.message.c_str());
  if (!ImGui::IsWindowHovered(ImGuiHoveredFlags_ChildWindows | ImGuiHoveredFlags_AllowWhenBlockedByActiveItem) ||
      !ImGui::IsMouseHoveringRect({left, start.y}, {right, bottom}))
    return;
  tip(mark.advice.empty() ? mark.message : mark.message + '\n' + mark.advice);
}

void CodeEditor::draw_gutter(const Page& page, const std::vector<PlacedMessage>& marks) {
  const ImVec2 corner = ImGui::GetWindowPos();
  ImDrawList& list = *ImGui::GetWindowDrawList();
  list.AddRectFilled(corner, {corner.x + page.gutter - scaled(4), corner.y + ImGui::GetWindowHeight()},
                     colours::backdrop);
  for (std::size_t line = 0; line < page.lines.size(); ++line) {
    const float top = page.origin.y + static_cast<float>(line) * page.line_height;
    if (!is_in_sight(top, page.line_height)) continue;
    const auto mark = std::ranges::find(marks, static_cast<int>(line) + 1, &PlacedMessage::line);
    const std::string number = std::to_string(line + 1);
    list.AddText({corner.x + page.gutter - scaled(12) - width_of(number), top},
                 mark != marks.end() ? ink_of(*mark) : faded(colours::dim, 120), number.c_str());
  }
}

void CodeEditor::follow_caret(const Page& page, const std::string& text) {
  const std::string_view before = std::string_view(text).substr(0, caret_);
  const ImVec2 place = page.place_of(std::ranges::count(before, '\n'), before.size() - (before.rfind('\n') + 1));
  ImGui::GetWindowDrawList()->AddRectFilled(place, {place.x + scaled(2), place.y + page.line_height}, colours::text);
  if (frames_held_ > 0 || std::exchange(shown_caret_, caret_) == caret_) return;
  const auto excess = [](float at, float least, float most) {
    return at - std::clamp(at, least, std::max(least, most));
  };
  const ImVec2 corner = ImGui::GetWindowPos();
  ImGui::SetScrollX(ImGui::GetScrollX() + excess(place.x, corner.x + page.gutter + scaled(40),
                                                 corner.x + ImGui::GetWindowWidth() - scaled(40)));
  ImGui::SetScrollY(ImGui::GetScrollY() + excess(place.y, corner.y + page.line_height,
                                                 corner.y + ImGui::GetWindowHeight() - 3 * page.line_height));
}

bool CodeEditor::show(std::string& text, const std::vector<PlacedMessage>& marks, ImVec2 size, bool is_read_only) {
  ImGui::PushFont(font(Font::mono));
  ImGui::PushStyleColor(ImGuiCol_ChildBg, colours::backdrop);
  begin_region("editor", size, false, ImGuiWindowFlags_HorizontalScrollbar);
  ImGui::PopStyleColor();
  Page page{split(text, '\n'), {}, ImGui::GetFontSize()};
  page.gutter = width_of(std::to_string(std::max<std::size_t>(page.lines.size(), 10))) + scaled(22);
  ImGui::SetCursorPos({page.gutter, scaled(8)});
  page.origin = ImGui::GetCursorScreenPos();
  float widest = 0;
  for (const std::string_view line : page.lines) widest = std::max(widest, width_of(line));
  const ImVec2 room{size.x - page.gutter - scaled(12), size.y - scaled(32)};
  const bool is_changed = take_input(text,
                                     {std::max(widest + scaled(60), room.x),
                                      std::max(static_cast<float>(page.lines.size() + 3) * page.line_height, room.y)},
                                     is_read_only);
  page.lines = split(text, '\n');

  std::vector<int> worded;
  for (const PlacedMessage& mark : marks) {
    draw_mark(page, mark, std::ranges::count(worded, mark.line) == 0);
    worded.push_back(mark.line);
  }
  draw_text(page);
  if (is_in_use_) follow_caret(page, text);
  if (frames_held_ > 0) {
    --frames_held_;
    ImGui::SetScrollX(held_scroll_.x);
    ImGui::SetScrollY(held_scroll_.y);
  }
  draw_gutter(page, marks);
  ImGui::EndChild();
  note_place("Editor");
  ImGui::PopFont();
  return is_changed;
}

}  // namespace biota::viewer
