// The examples, as cards to choose from.
#pragma once

#include "viewer/ui/texture.hpp"
#include "viewer/ui/widgets.hpp"

namespace biota::viewer {

class Gallery {
 public:
  /// It shows each example that has a picture in the folder's `previews`.
  explicit Gallery(const std::optional<std::filesystem::path>& folder);

  /// Gives the example that is clicked.
  std::optional<std::filesystem::path> show(const Area& area) const;

 private:
  struct Card {
    std::filesystem::path file;
    std::string title;
    std::string blurb;
    Texture texture;
  };
  struct Shelf {
    std::string title;
    std::string subtitle;
    std::vector<Card> cards;
  };

  static bool show_card(const Card& card, float width);

  std::vector<Shelf> shelves_;
};

}  // namespace biota::viewer
