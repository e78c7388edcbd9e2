#include "dsl/rules/macrocell.hpp"

#include <algorithm>
#include <bit>

#include "dsl/rules/comment_line.hpp"

namespace biota::dsl::rules {
namespace {

using Square = Quadtree::Square;

/// A file may list empty squares, which a Quadtree may not.
class SquareReader {
 public:
  explicit SquareReader(const TextLines& lines) : lines_(lines) {}

  bool has_any() const { return listed_.size() > 1; }

  void read(std::string_view line) {
    const Square square = is_digit(line.front()) ? read_branch(line) : read_leaf(line);
    const bool is_empty = square == Square{square.level};
    listed_.push_back({square.level, is_empty ? 0 : static_cast<u32>(tree_.squares.size())});
    if (!is_empty) tree_.squares.push_back(square);
    last_ = line;
  }

  Quadtree finish() {
    std::vector<bool> is_used(tree_.squares.size());
    is_used[0] = is_used[listed_.back().place] = true;
    for (const Square& square : tree_.squares) {
      for (const u32 quarter : square.quarters) is_used[square.level > 1 ? quarter : 0] = true;
    }
    if (const auto unused = std::count(is_used.begin(), is_used.end(), false); unused > 0)
      lines_.warn(last_,
                  "this last node is the whole pattern, and {} of the file's are no part of it: is it cut short?",
                  unused);
    return listed_.back().place == 0 ? Quadtree() : std::move(tree_);
  }

 private:
  struct Listed {
    int level = 0;
    u32 place = 0;
  };

  Square read_leaf(std::string_view line) const {
    Square square{Quadtree::two_state_level};
    int x = 0;
    int y = 0;
    for (std::size_t i = 0; i < line.size(); ++i) {
      if (line[i] == '$') {
        x = 0;
        ++y;
        continue;
      }
      if ((line[i] != '.' && line[i] != '*') || x > 7 || y > 7)
        lines_.fail(line.substr(i, 1), "a leaf is up to 8 rows of up to 8 of '.' and '*'");
      square.cells |= static_cast<u64>(line[i] == '*') << (8 * y + x++);
    }
    return square;
  }

  Square read_branch(std::string_view line) const {
    const std::vector<std::string_view> words = words_of(line);
    if (words.size() != 5) lines_.fail(line, "a node is five numbers: its level and its four quarters");
    Square square{static_cast<int>(lines_.number(words[0], 1, Quadtree::deepest_level, "a level"))};
    for (int quarter = 0; quarter < 4; ++quarter) {
      const std::string_view word = words[quarter + 1];
      if (square.level == 1) {
        square.quarters[quarter] = lines_.number(word, 0, max_states - 1, "a state");
        continue;
      }
      const Listed& child = listed_[lines_.number(word, 0, std::ssize(listed_) - 1, "an earlier node's number")];
      if (child.level != 0 && child.level != square.level - 1)
        lines_.fail(word, "node {} is of level {}, and not {}", word, child.level, square.level - 1);
      square.quarters[quarter] = child.place;
    }
    return square;
  }

  const TextLines& lines_;
  Quadtree tree_;
  /// By the file's numbers.
  std::vector<Listed> listed_{Listed{}};
  std::string_view last_;
};

/// A square no larger than a leaf of two states, from its top left.
Pattern runs_of_small(const Quadtree& tree, u32 square) {
  constexpr i64 side = 1 << Quadtree::two_state_level;
  std::array<u8, side * side> states{};
  tree.draw(square, states.data(), side);
  Pattern small;
  for (i64 i = 0; i < std::ssize(states); ++i) small.add(i % side, i / side, 1, states[i]);
  return small;
}

/// What each square expands to.
struct Expansion {
  /// Only a small one has its cells.
  Pattern small;
  cell::Box bounds;
  f64 runs = 0;
};

std::vector<Expansion> expansions_of(const Quadtree& tree) {
  std::vector<Expansion> all(tree.squares.size());
  for (u32 place = 1; place < all.size(); ++place) {
    const Square& square = tree.squares[place];
    Expansion& own = all[place];
    if (square.level <= Quadtree::two_state_level) {
      own.small = runs_of_small(tree, place);
      own.bounds = own.small.bounds();
      own.runs = static_cast<f64>(own.small.runs.size());
      continue;
    }
    const i64 half = i64{1} << (square.level - 1);
    for (int quarter = 0; quarter < 4; ++quarter) {
      const Expansion& part = all[square.quarters[quarter]];
      own.bounds = join(own.bounds, part.bounds.moved(quarter % 2 * half, quarter / 2 * half));
      own.runs += part.runs;
    }
  }
  return all;
}

void expand(const Quadtree& tree, const std::vector<Expansion>& all, u32 place, i64 x, i64 y, Pattern& pattern) {
  for (const Pattern::Run& run : all[place].small.runs) pattern.add(x + run.x, y + run.y, run.length, run.state);
  const Square& square = tree.squares[place];
  for (int quarter = 0; quarter < 4 && square.level > Quadtree::two_state_level; ++quarter) {
    const i64 half = i64{1} << (square.level - 1);
    expand(tree, all, square.quarters[quarter], x + quarter % 2 * half, y + quarter / 2 * half, pattern);
  }
}

std::string leaf_line(u64 cells) {
  std::string line;
  for (; cells != 0; cells >>= 8) {
    for (u64 row = cells & 255; row != 0; row >>= 1) line += (row & 1) != 0 ? '*' : '.';
    line += '$';
  }
  return line + '\n';
}

}  // namespace

Pattern read_macrocell(TextLines& lines) {
  Pattern pattern{.is_placed = true};
  SquareReader squares(lines);
  while (const std::optional<std::string_view> line = lines.next()) {
    if (line->starts_with('#')) {
      const CommentLine comment(*line);
      if (comment.tag == "r") pattern.set_rule(lines, comment.rest);
      if (comment.tag == "g") pattern.set_generation(lines, comment.rest);
    }
    if (line->starts_with('[') && squares.has_any()) lines.fail(*line, "a second pattern starts here");
    if (!line->empty() && !line->starts_with('#') && !line->starts_with('[')) squares.read(*line);
  }
  pattern.tree = std::make_shared<const Quadtree>(squares.finish());
  return pattern;
}

void expand_tree(Pattern& pattern, std::string_view name, const SizeCheck& check_size) {
  const std::shared_ptr<const Quadtree> tree = std::exchange(pattern.tree, nullptr);
  if (!tree || tree->level() == 0) return;
  if (std::ranges::max(tree->squares, {}, &Square::level).level >= static_cast<int>(std::bit_width(u64{farthest})))
    throw Error("{} is 2^{} cells across, which no memory could hold cell by cell", name, tree->level());
  const std::vector<Expansion> all = expansions_of(*tree);
  const i64 half = i64{1} << (tree->level() - 1);
  pattern.frame = all.back().bounds.moved(-half, 1 - half);
  check_size(pattern.frame, all.back().runs);
  expand(*tree, all, static_cast<u32>(all.size() - 1), -half, 1 - half, pattern);
}

void write_macrocell(const Quadtree& tree, std::string_view rule, const BigInt& generation,
                     const std::function<void(std::string_view)>& put) {
  put(fmt::format("[M2] (biota)\n#R {}\n", rule));
  if (generation != 0) put(fmt::format("#G {}\n", generation.text()));
  for (const Square& square : std::span(tree.squares).subspan(1))
    put(square.cells != 0 ? leaf_line(square.cells)
                          : fmt::format("{} {}\n", square.level, fmt::join(square.quarters, " ")));
}

}  // namespace biota::dsl::rules
