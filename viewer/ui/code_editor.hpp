// A box for a program's text, with line numbers, colours, and messages marked where they apply.
//
// Dear ImGui's own text box does the editing. It is given no ink and all the room that the text needs, so that the text
// can be drawn under it and scrolled with it.
#pragma once

#include "base/report.hpp"
#include "viewer/ui/widgets.hpp"

namespace biota::viewer {

class CodeEditor {
 public:
  /// True if the user has changed the text.
  bool show(std::string& text, const std::vector<PlacedMessage>& marks, ImVec2 size, bool is_read_only);
  bool is_in_use() const { return is_in_use_; }
  /// Call it when anything else has changed the text.
  void reload() { ++generation_; }
  void focus() { wants_focus_ = true; }
  /// Both count from 1.
  void go_to(const std::string& text, int line, int column);

 private:
  /// Where things are in this frame.
  struct Page {
    std::vector<std::string_view> lines;
    ImVec2 origin;
    float line_height;
    float gutter;

    /// Of a byte of a line, both from 0.
    ImVec2 place_of(std::size_t line, std::size_t byte) const;
  };

  bool take_input(std::string& text, ImVec2 size, bool is_read_only);
  static void draw_text(const Page& page);
  static void draw_mark(const Page& page, const PlacedMessage& mark, bool has_room_for_words);
  static void draw_gutter(const Page& page, const std::vector<PlacedMessage>& marks);
  void follow_caret(const Page& page, const std::string& text);

  int generation_ = 0;
  bool is_in_use_ = false;
  bool wants_focus_ = false;
  /// As bytes into the text: where the caret is, where it is to go, and where it was last scrolled to.
  int caret_ = 0;
  std::optional<int> wanted_caret_;
  int shown_caret_ = 0;
  /// Dear ImGui scrolls to the corner of a box that is given the focus, which is undone for a few frames.
  ImVec2 held_scroll_;
  int frames_held_ = 0;
};

}  // namespace biota::viewer
