// The runs of a search or a sweep, each as its last picture. Those in sight are run again to get it.
#pragma once

#include "host/results/thumbnails.hpp"
#include "viewer/ui/texture.hpp"
#include "viewer/ui/widgets.hpp"

namespace biota::viewer {

class Mosaic {
 public:
  Mosaic(std::shared_ptr<const host::results::Table> table, const host::device::BackendOptions& backend);

  const host::results::Table& table() const { return *table_; }
  /// Gives the row that is clicked.
  std::optional<std::size_t> show(const Area& area);
  /// While it is not shown, its runs leave the machine to the model.
  void rest();
  /// Whether a tile in sight lacks its picture.
  bool is_working() const { return !wanted_.empty(); }

 private:
  struct Tile {
    Texture picture;
    std::string problem;
  };

  /// The bins of a search's map, if it has two axes.
  struct Map {
    std::size_t x_column = 0;
    int columns = 0;
    int rows = 0;
    /// By the table's rows.
    std::vector<std::pair<int, int>> bins;
  };

  static std::optional<Map> map_in(const host::results::Table& table);
  void take_pictures();
  void show_heading();
  void sort_rows();
  void show_map(const Map& map);
  void show_list();
  void show_tile(std::size_t row, ImVec2 corner, ImVec2 size);
  std::string caption_of(std::size_t row) const;

  std::shared_ptr<const host::results::Table> table_;
  host::results::Thumbnails thumbnails_;
  std::map<std::size_t, Tile> tiles_;
  std::optional<Map> map_;
  bool shows_map_;
  /// 0 for the table's own order, and otherwise one more than a column.
  int sorted_by_ = 0;
  bool is_reversed_ = false;
  std::vector<std::size_t> order_;
  /// Of this frame: the rows in sight, those of them without a tile, and the one that is clicked.
  std::vector<std::size_t> in_sight_;
  std::vector<std::size_t> wanted_;
  std::optional<std::size_t> clicked_;
  std::optional<std::size_t> opened_;
};

}  // namespace biota::viewer
