#include "viewer/mosaic.hpp"

#include <numeric>

#include "base/text.hpp"
#include "viewer/messages.hpp"

namespace biota::viewer {
namespace {

/// A number has fewer figures than the table needs.
std::string brief_cell(const std::string& text) {
  const std::optional<f64> number = parse_number<f64>(text);
  return number && text.find('.') != std::string::npos ? fmt::format("{:.4g}", *number) : text;
}

}  // namespace

Mosaic::Mosaic(std::shared_ptr<const host::results::Table> table, const host::device::BackendOptions& backend)
    : table_(std::move(table)), thumbnails_(table_, backend), map_(map_in(*table_)), shows_map_(map_.has_value()) {
  sort_rows();
}

std::optional<Mosaic::Map> Mosaic::map_in(const host::results::Table& table) {
  constexpr int most_bins = 4096;
  const std::optional<std::size_t> x_column = table.column("bin_x");
  if (!x_column || *x_column < 2 || table.column("bin_y") != *x_column + 1) return std::nullopt;
  Map map{*x_column};
  for (std::size_t row = 0; row < table.size(); ++row) {
    const int x = parse_number<int>(table.cell(row, *x_column)).value_or(-1);
    const int y = parse_number<int>(table.cell(row, *x_column + 1)).value_or(-1);
    if (std::min(x, y) < 0 || std::max(x, y) >= most_bins) return std::nullopt;
    map.bins.emplace_back(x, y);
  }
  // Empty columns and rows at the edges would only take room.
  const int left = std::ranges::min(map.bins).first;
  const int bottom = std::ranges::min(map.bins, {}, &std::pair<int, int>::second).second;
  for (auto& [x, y] : map.bins) {
    map.columns = std::max(map.columns, (x -= left) + 1);
    map.rows = std::max(map.rows, (y -= bottom) + 1);
  }
  return map;
}

void Mosaic::rest() {
  if (!std::exchange(wanted_, {}).empty()) thumbnails_.want({});
}

void Mosaic::take_pictures() {
  // Of 256 x 256 pixels, these take a third of a gigabyte.
  constexpr std::size_t most_kept = 1024;
  if (tiles_.size() > std::max(most_kept, in_sight_.size())) {
    std::ranges::sort(in_sight_);
    std::erase_if(tiles_, [&](const auto& tile) { return !std::ranges::binary_search(in_sight_, tile.first); });
  }
  for (const host::results::Thumbnail& made : thumbnails_.take())
    tiles_[made.row] = {made.image.pixels.empty() ? Texture() : Texture(made.image, true), in_own_words(made.problem)};
}

/// Numbers go from the greatest down, and then text.
void Mosaic::sort_rows() {
  order_.resize(table_->size());
  std::iota(order_.begin(), order_.end(), 0);
  if (sorted_by_ > 0) {
    std::vector<std::pair<f64, std::string_view>> keys;
    for (const std::size_t row : order_) {
      const std::string& text = table_->cell(row, sorted_by_ - 1);
      const f64 number = parse_number<f64>(text).value_or(NAN);
      keys.emplace_back(std::isnan(number) ? INFINITY : -number, text);
    }
    std::ranges::stable_sort(order_, {}, [&](std::size_t row) { return keys[row]; });
  }
  if (is_reversed_) std::ranges::reverse(order_);
}

std::string Mosaic::caption_of(std::size_t row) const {
  std::vector<std::size_t> columns = table_->varied_columns();
  const std::optional<std::size_t> first =
      sorted_by_ > 0 ? std::optional<std::size_t>(sorted_by_ - 1) : table_->column("score");
  if (first && std::ranges::count(columns, *first) == 0) columns.insert(columns.begin(), *first);
  std::string text;
  for (const std::size_t column : columns)
    text += fmt::format("{} {}\n", table_->columns()[column], brief_cell(table_->cell(row, column)));
  return text;
}

void Mosaic::show_tile(std::size_t row, ImVec2 corner, ImVec2 size) {
  ImGui::SetCursorScreenPos(corner);
  ImGui::PushID(static_cast<int>(row));
  if (ImGui::InvisibleButton("tile", size)) clicked_ = opened_ = row;
  ImGui::PopID();
  if (!ImGui::IsItemVisible()) return;
  note_place(fmt::format("Run {}", row));
  in_sight_.push_back(row);
  const ImVec2 end = ImGui::GetItemRectMax();
  ImDrawList& list = *ImGui::GetWindowDrawList();
  list.AddRectFilled(corner, end, colours::panel, std::min(scaled(6), size.x / 8));
  const auto tile = tiles_.find(row);
  if (tile == tiles_.end()) {
    wanted_.push_back(row);
  } else if (const Texture& picture = tile->second.picture) {
    const glm::dvec2 own = from_imgui(picture.size());
    const glm::dvec2 fitted = own * f64{size.x} / std::max(own.x, own.y);
    const glm::dvec2 start = from_imgui(corner) + (f64{size.x} - fitted) / 2.0;
    list.AddImage(picture.id(), to_imgui(start), to_imgui(start + fitted));
  }
  const std::string problem = tile == tiles_.end() ? "" : tile->second.problem;
  if (!problem.empty()) {
    note_place(fmt::format("Run {}: {}", row, problem));
    list.AddCircleFilled({end.x - scaled(9), corner.y + scaled(9)}, scaled(5), colours::trouble);
  }
  if (size.y > size.x) {
    ImGui::PushFont(font(Font::small));
    const ImVec4 room{corner.x, corner.y, end.x - scaled(4), end.y - scaled(5)};
    list.AddText(nullptr, 0, {corner.x + scaled(7), corner.y + size.x + scaled(5)}, colours::dim,
                 caption_of(row).c_str(), nullptr, 0, &room);
    ImGui::PopFont();
  }
  if (ImGui::IsItemHovered() || opened_ == row)
    list.AddRect(corner, end, ImGui::IsItemHovered() ? colours::text : colours::accent, scaled(4), 0, scaled(2));
  if (!ImGui::IsItemHovered()) return;
  std::string hint;
  for (std::size_t column = 0; column < table_->columns().size(); ++column) {
    const std::string& name = table_->columns()[column];
    if (name != "command" && name != "hash")
      hint += fmt::format("{}: {}\n", name, brief_cell(table_->cell(row, column)));
  }
  tip(trim(hint + problem));
}

void Mosaic::show_map(const Map& map) {
  const ImVec2 room = ImGui::GetContentRegionAvail();
  const float fitting = std::min(room.x / static_cast<float>(map.columns), room.y / static_cast<float>(map.rows));
  const float side = std::floor(std::clamp(fitting, scaled(28), scaled(220)));
  const ImVec2 whole{side * static_cast<float>(map.columns), side * static_cast<float>(map.rows)};
  const ImVec2 start{ImGui::GetCursorScreenPos().x + std::floor(std::max(room.x - whole.x, 0.0F) / 2),
                     ImGui::GetCursorScreenPos().y};
  const float gap = scaled(2);
  ImGui::GetWindowDrawList()->AddRect({start.x - gap, start.y - gap}, {start.x + whole.x, start.y + whole.y},
                                      colours::raised);
  for (std::size_t row = 0; row < map.bins.size(); ++row) {
    const auto [x, y] = map.bins[row];
    show_tile(row, {start.x + side * static_cast<float>(x), start.y + whole.y - side * static_cast<float>(y + 1)},
              {side - gap, side - gap});
  }
}

void Mosaic::show_list() {
  constexpr std::size_t most_lines = 3;
  const int columns = std::max(static_cast<int>(ImGui::GetContentRegionAvail().x / scaled(150)), 1);
  const float width = share_of_row(columns);
  const auto lines = static_cast<float>(std::min<std::size_t>(std::ranges::count(caption_of(0), '\n'), most_lines));
  const ImVec2 size{width, width + (lines > 0 ? scaled(11) + lines * scaled(15) : 0)};
  const ImVec2 gap = ImGui::GetStyle().ItemSpacing;
  ImGuiListClipper clipper;
  for (clipper.Begin((static_cast<int>(order_.size()) + columns - 1) / columns, size.y + gap.y); clipper.Step();) {
    for (int line = clipper.DisplayStart; line < clipper.DisplayEnd; ++line) {
      const ImVec2 start = ImGui::GetCursorScreenPos();
      for (int i = 0; i < columns && line * columns + i < std::ssize(order_); ++i)
        show_tile(order_[line * columns + i], {start.x + static_cast<float>(i) * (width + gap.x), start.y}, size);
    }
  }
}

void Mosaic::show_heading() {
  ImGui::AlignTextToFramePadding();
  label(std::filesystem::path(table_->name()).filename().string(), Font::strong);
  ImGui::SameLine();
  label(count_of(table_->size(), "run") + (is_working() ? fmt::format(", {} to draw", wanted_.size()) : ""), Font::body,
        colours::dim);
  if (map_) {
    same_line_if_room(scaled(80));
    checkbox("Map", shows_map_);
  }
  same_line_if_room(scaled(300));
  if (map_ && shows_map_) {
    const std::vector<std::string>& names = table_->columns();
    return label(fmt::format("{} →   {} ↑", names[map_->x_column - 2], names[map_->x_column - 1]), Font::body,
                 colours::accent);
  }
  std::vector<std::string> orders{"In the table's order"};
  for (const std::string& name : table_->columns()) orders.push_back("By " + name);
  ImGui::SetNextItemWidth(scaled(200));
  const bool is_sorted_anew = drop_down("Order", orders, sorted_by_);
  ImGui::SameLine();
  if (checkbox("Reversed", is_reversed_) || is_sorted_anew) sort_rows();
}

std::optional<std::size_t> Mosaic::show(const Area& area) {
  take_pictures();
  ImGui::PushStyleColor(ImGuiCol_WindowBg, colours::backdrop);
  begin_pane("mosaic", area, {20, 10}, ImGuiWindowFlags_NoScrollbar);
  ImGui::PopStyleColor();
  ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, {scaled(18), scaled(8)});
  show_heading();
  ImGui::PopStyleVar();
  const std::vector<std::size_t> wanted_before = std::exchange(wanted_, {});
  in_sight_.clear();
  ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {scaled(4), scaled(4)});
  begin_region("tiles", {0, 0}, true,
               shows_map_ ? ImGuiWindowFlags_HorizontalScrollbar : ImGuiWindowFlags_AlwaysVerticalScrollbar);
  ImGui::PopStyleVar();
  map_&& shows_map_ ? show_map(*map_) : show_list();
  ImGui::EndChild();
  ImGui::End();
  if (wanted_ != wanted_before) thumbnails_.want(wanted_);
  return std::exchange(clicked_, std::nullopt);
}

}  // namespace biota::viewer
