// Colours for the text of a program. The languages are alike enough for one reading to serve them all.
#pragma once

#include <string_view>
#include <vector>

#include "viewer/ui/theme.hpp"

namespace biota::viewer {

struct ColouredText {
  std::string_view text;
  ImU32 colour;
};

/// It is given a text's lines in order, since a comment may go on past one.
class Highlighter {
 public:
  /// The pieces make up the whole line.
  std::vector<ColouredText> pieces_of(std::string_view line);

 private:
  ColouredText next_piece(std::string_view rest);

  bool is_in_comment_ = false;
};

}  // namespace biota::viewer
