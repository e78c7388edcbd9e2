// A catalogue of Lenia's creatures: its headings as a tree, a search, and the creature that the stamp holds.
#pragma once

#include "viewer/channel.hpp"

namespace biota::viewer {

class CatalogueBrowser {
 public:
  /// `present` is the creature whose rule the world has. A click opens another, unless it `is_for_stamp`.
  void show(Channel& channel, std::size_t present, bool is_for_stamp);
  void show_stamp();
  void stamp(Channel& channel, i64 x, i64 y) const;

 private:
  struct Entry {
    std::string label;
    /// 0 for a creature.
    int level = 0;
  };

  /// Of the entries under a heading.
  std::size_t end_of(std::size_t heading) const;
  /// These give the creature that has been clicked.
  std::optional<std::size_t> show_tree(std::size_t first, std::size_t end, std::size_t marked);
  std::optional<std::size_t> show_matches(std::size_t marked) const;
  bool show_creature(std::size_t place, std::size_t marked) const;

  Question question_;
  std::vector<Entry> entries_;
  std::string search_;
  std::optional<std::size_t> present_;
  /// Whether the tree is yet to be opened at the present creature.
  bool is_unfolding_ = false;
  std::size_t stamped_ = 0;
  int degrees_ = 0;
};

}  // namespace biota::viewer
