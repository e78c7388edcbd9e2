// A rectangle of an automaton's cells that is selected, and one that is about to be pasted.
#pragma once

#include <array>
#include "viewer/panels/panel.hpp"
#include "viewer/ui/texture.hpp"

namespace biota::viewer {

using Cell = glm::vec<2, i64>;

class Selection {
 public:
  Selection(Channel& channel, const View& view) : channel_(channel), view_(view) {}

  /// Once a frame. While it `is_tool`, a drag selects. What is being pasted follows the pointer, and a click puts it.
  void point(const Pointer& pointer, std::optional<Cell> hovered, bool is_tool, ImDrawList& overlay);
  /// Or has been until the button that is still down was pressed.
  bool is_pasting() const { return pasting_.has_value() || has_just_put_; }
  std::vector<Shortcut> shortcuts();
  void show_controls();

 private:
  enum class Move { turn, mirror, flip };

  /// From the cell with the least x and y.
  struct Box {
    Cell corner;
    Cell size;

    Json members() const { return {{"x", corner.x}, {"y", corner.y}, {"width", size.x}, {"height", size.y}}; }
  };

  struct Pasting {
    std::string text;
    Cell size;
    Texture preview;
    /// As the edit "paste" takes them: it is mirrored first, and then turned clockwise.
    int turns = 0;
    bool is_mirrored = false;
  };

  void copy(bool erases);
  void erase();
  void start_pasting();
  void put(Cell centre);
  /// Moves what is being pasted, or else the cells that are selected.
  void move(Move how);
  void draw_preview(ImDrawList& overlay, Cell centre) const;
  /// Clockwise from the top left.
  std::array<ImVec2, 4> corners_of(const Box& box) const;

  Channel& channel_;
  const View& view_;
  std::optional<Box> box_;
  std::optional<Cell> anchor_;
  std::optional<Pasting> pasting_;
  bool has_just_put_ = false;
  /// Where a paste goes: under the pointer, or where that last was.
  std::optional<Cell> target_;
};

}  // namespace biota::viewer
